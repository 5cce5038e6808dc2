namespace AdmissionControl.Core;

/// <summary>
/// What a lease was given: a pattern, and the units that it takes in each pool. The leases of one pattern share one instance. It
/// outlives the plan that made it, so a lease returns exactly the units that it took, whatever later plans say.
/// </summary>
public sealed class Grant
{
    /// <summary>Creates a grant as it was stored. A ledger that takes over its leases matches it to a plan by name.</summary>
    public Grant(string requestType, string pattern, IEnumerable<(string Pool, long Units)> uses)
    {
        PatternHandle = new PositionHandle<PatternName>(new PatternName(requestType, pattern));
        PoolUses = [.. uses.Select(use => (new PositionHandle<string>(use.Pool), use.Units))];
    }

    internal Grant(PositionHandle<PatternName> pattern, (PositionHandle<string> Pool, long Units)[] poolUses)
    {
        PatternHandle = pattern;
        PoolUses = poolUses;
    }

    public string RequestType => PatternHandle.Name.RequestType;

    public string Pattern => PatternHandle.Name.Pattern;

    public IEnumerable<(string Pool, long Units)> Uses => PoolUses.Select(use => (use.Pool.Name, use.Units));

    /// <summary>A place for the ledger's caller to cache the grant in its wire format. The ledger does not read it.</summary>
    public byte[]? Encoded { get; set; }

    /// <summary>
    /// The grant of a cancelled request id. Such an id is stored like any ended lease, so the journal needs no special record for it.
    /// </summary>
    internal static Grant Empty { get; } = new(requestType: "", pattern: "", uses: []);

    /// <summary>Whether this is <see cref="Empty"/>, or a copy of it that was read from a store.</summary>
    internal bool IsEmpty => PoolUses.Length == 0 && RequestType.Length == 0;

    internal PositionHandle<PatternName> PatternHandle { get; }

    internal (PositionHandle<string> Pool, long Units)[] PoolUses { get; }
}
