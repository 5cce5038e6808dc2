using AdmissionControl.Formats;

namespace AdmissionControl.Server.Plans;

/// <summary>The plans for a domain that this process has, and that the domain's store may not have yet.</summary>
/// <param name="source">Null unless the server's own file is for this domain.</param>
internal sealed class LocalPlans(PlanSource? source)
{
    /// <summary>What the history and the log say in place of a caller, for a plan that came from <see cref="Source"/>.</summary>
    public const string AppliedByFile = "the server's own file";

    /// <summary>The last good content of the file that the server was told to serve.</summary>
    public PlanSource? Source { get; set; } = source;

    /// <summary>The plan to begin with if the store has none. Among replicas, it is dropped once the store has one.</summary>
    public InitialPlan? Initial { get; set; }

    /// <summary>Why the server's own file, as it was last read, was refused. It is empty if the file is good.</summary>
    public IReadOnlyList<Fault> FileFaults { get; set; } = [];

    /// <summary>Whether this process could serve the domain from an empty store.</summary>
    public bool HasPlan => Source is not null || Initial is not null;
}
