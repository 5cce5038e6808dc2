namespace AdmissionControl.Storage;

/// <param name="Url">Where other replicas and clients reach its gRPC port.</param>
/// <param name="IsAvailable">Whether it is warm and not stopping, and so may be given domains.</param>
/// <param name="Certificate">The SHA-256 of its TLS certificate, by which other replicas know it.</param>
public sealed record Replica(string Url, bool IsAvailable = false, string? Certificate = null);

/// <param name="Replica">The id of its etcd lease.</param>
public readonly record struct Leader(long Replica, long Fence);

/// <summary>Who there is and who leads what, at one revision of etcd. Every replica draws the same conclusions from it.</summary>
/// <param name="Heads">By domain, the number of its last entry.</param>
public sealed record ClusterView(
    long Revision, Dictionary<long, Replica> Replicas, Dictionary<string, Leader> Leaders, Dictionary<string, long> Heads)
{
    private Dictionary<string, long>? _successors;

    /// <summary>The <see cref="System.Diagnostics.Stopwatch"/> time of the request. It shows every write confirmed before then.</summary>
    internal long AskedAt { get; init; }

    public Replica? LeaderOf(string domain) =>
        Leaders.TryGetValue(domain, out var leader) ? Replicas.GetValueOrDefault(leader.Replica) : null;

    /// <summary>The replica that should take a domain that has no leader: each in turn goes to the one with the fewest.</summary>
    public long? SuccessorIn(string domain) => (_successors ??= Successors()).TryGetValue(domain, out var replica) ? replica : null;

    /// <summary>A domain that this replica should hand over, because another has at least two fewer.</summary>
    public string? SurplusOf(long replica) =>
        Loads() is var loads && loads.TryGetValue(replica, out var own) && own > loads.Values.Min() + 1
            && Heads.Keys.All(Leaders.ContainsKey)
            ? Leaders.Where(led => led.Value.Replica == replica).MinBy(led => led.Value.Fence).Key
            : null;

    private Dictionary<long, int> Loads()
    {
        var led = Leaders.Values.ToLookup(leader => leader.Replica);
        return Replicas.Where(replica => replica.Value.IsAvailable)
            .ToDictionary(replica => replica.Key, replica => led[replica.Key].Count());
    }

    private Dictionary<string, long> Successors()
    {
        var loads = Loads();
        Dictionary<string, long> successors = [];
        foreach (var domain in Heads.Keys.Where(domain => loads.Count > 0 && !Leaders.ContainsKey(domain)).Order(StringComparer.Ordinal))
        {
            loads[successors[domain] = loads.MinBy(load => (load.Value, load.Key)).Key]++;
        }

        return successors;
    }
}
