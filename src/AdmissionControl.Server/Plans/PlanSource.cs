using System.Security.Cryptography;
using System.Text;
using AdmissionControl.Formats;

namespace AdmissionControl.Server;

/// <summary>
/// The file that the server was told to serve. A stored plan outranks it for as long as it stays the same, so it is
/// loaded only when needed.
/// </summary>
public sealed class PlanSource
{
    private readonly Lazy<LoadedPlan> _plan;
    private volatile bool _isSettled;

    private PlanSource(SourceFile file, string settings, Func<LoadedPlan> load)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(file.Bytes.Span);
        hash.AppendData(Encoding.UTF8.GetBytes(settings));
        (Id, _plan) = (new FileId(Path.GetFullPath(file.Name), Convert.ToHexStringLower(hash.GetHashAndReset())), new(load));
    }

    internal FileId Id { get; }

    /// <summary>The file to watch for changes, if any.</summary>
    internal SourceFile? Followed { get; private init; }

    /// <param name="settings">Whatever else decides the plan.</param>
    public static PlanSource OfModel(SourceFile model, string settings, Func<LoadedPlan> plan) => new(model, settings, plan);

    /// <summary>Loading it throws <see cref="BadFileException"/> if it has faults.</summary>
    public static PlanSource OfPlan(SourceFile file, bool follow = true) =>
        new(file, "", () => new LoadedPlan(BadFileException.Unless(PlanFile.Read(file)), file)) { Followed = follow ? file : null };

    internal static PlanSource Of(LoadedPlan plan) => new(plan.File, "", () => plan);

    /// <summary>
    /// Once it has been seen stored it is never new again. So while a new file is rolled out, a replica that still has the old
    /// one does not bring it back. But a store that has been restored to before its first plan needs it again.
    /// </summary>
    internal bool IsNewTo(PlanHistory plans) => plans.Last is null || (!_isSettled && plans.File?.Sha256 != Id.Sha256);

    internal void Settle() => _isSettled = true;

    internal void SettleIfStoredIn(PlanHistory plans) => _isSettled |= !IsNewTo(plans);

    internal LoadedPlan Load() => _plan.Value;
}

internal sealed record FileId(string Path, string Sha256);
