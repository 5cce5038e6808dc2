using System.Security.Cryptography;
using System.Text;
using AdmissionControl.Formats;
using AdmissionControl.Server.Plans;

namespace AdmissionControl.Server;

/// <summary>
/// The plan or model file that the server was told to serve. While the file is unchanged since it was last applied, the plan in the
/// store takes precedence. So the file is loaded, or the model planned, only when it is needed.
/// </summary>
public sealed class PlanSource
{
    private readonly Lazy<LoadedPlan> _plan;
    private volatile bool _isHandled;

    private PlanSource(SourceFile file, string settings, Func<LoadedPlan> load)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(file.Bytes.Span);
        hash.AppendData(Encoding.UTF8.GetBytes(settings));

        Id = new FileId(Path.GetFullPath(file.Name), Convert.ToHexStringLower(hash.GetHashAndReset()));
        _plan = new Lazy<LoadedPlan>(load);
    }

    internal FileId Id { get; }

    /// <summary>The file to watch for changes, if any.</summary>
    internal SourceFile? WatchedFile { get; private set; }

    /// <summary>Whether any stored plan may serve if this file has faults. Otherwise it must have had a good file at this path.</summary>
    internal bool FallsBackToStoredPlan { get; set; }

    /// <summary>A model that is planned when the server needs its plan.</summary>
    /// <param name="settings">Whatever else decides the plan. A change to it counts as a change to the model.</param>
    public static PlanSource OfModel(SourceFile model, string settings, Func<LoadedPlan> plan) => new(model, settings, plan);

    /// <summary>A plan file. If it has faults, the server throws <see cref="BadFileException"/> when it loads it.</summary>
    /// <param name="follow">Whether to load the file again whenever it changes.</param>
    public static PlanSource OfPlan(SourceFile file, bool follow = true)
    {
        var source = new PlanSource(file, settings: "", () => ReadPlan(file));
        if (follow)
        {
            source.WatchedFile = file;
        }

        return source;
    }

    internal static PlanSource OfLoadedPlan(LoadedPlan plan) => new(plan.File, settings: "", () => plan);

    /// <summary>A file that is already known to be unusable. Loading it throws <see cref="BadFileException"/>.</summary>
    /// <param name="follow">Whether to load the file as a plan when it changes.</param>
    internal static PlanSource OfFaults(string path, IReadOnlyList<Fault> faults, bool follow)
    {
        // No good file is empty, so this one is never taken for the file that was last loaded.
        var file = new SourceFile(path, Bytes: default);
        var source = new PlanSource(file, settings: "", () => throw new BadFileException(faults));
        if (follow)
        {
            source.WatchedFile = file;
        }

        return source;
    }

    /// <summary>Whether the latest plan of the history may serve in place of this file, which has faults.</summary>
    internal bool CanFallBackTo(PlanHistory history)
    {
        // A file that goes bad does not stop a running server, so it must not keep that server from starting again.
        var wasOnceGood = history.LastLoadedFile?.Path == Id.Path;
        return wasOnceGood || (FallsBackToStoredPlan && history.Latest is not null);
    }

    /// <summary>Whether this file should replace the latest plan of the history.</summary>
    internal bool ShouldApplyTo(PlanHistory history)
    {
        // The store is new, or has been restored to a time before its first plan.
        if (history.Latest is null)
        {
            return true;
        }

        return !_isHandled && history.LastLoadedFile?.Sha256 != Id.Sha256;
    }

    /// <summary>
    /// Records that this file has been applied or refused, so that it is not applied later. Otherwise, while a new file is rolled
    /// out to the replicas, one that still has the old file would bring the old plan back when it took over.
    /// </summary>
    internal void MarkHandled() => _isHandled = true;

    internal void MarkHandledIfStoredIn(PlanHistory history)
    {
        if (!ShouldApplyTo(history))
        {
            MarkHandled();
        }
    }

    internal LoadedPlan Load() => _plan.Value;

    private static LoadedPlan ReadPlan(SourceFile file)
    {
        var plan = BadFileException.ValueOrThrow(PlanFile.Read(file));
        return new LoadedPlan(plan, file);
    }
}
