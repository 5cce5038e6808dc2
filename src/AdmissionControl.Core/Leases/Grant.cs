namespace AdmissionControl.Core;

/// <summary>
/// What a lease was given: a pattern or a path, and the units that it takes in each pool. It outlives the plan that made it, so a
/// lease returns exactly the units that it took, whatever later plans say.
/// </summary>
/// <remarks>
/// The leases of one pattern share one instance. Only a lease with a label, or one for a request by its ends, has its own. So the other
/// leases spend no memory on those, and nothing is kept of a path or a label once its last lease is gone.
/// </remarks>
public sealed class Grant
{
    private static readonly PositionHandle<PatternName> NoPattern = new(new PatternName(RequestType: "", Pattern: ""));

    private readonly Grant? _unlabelled;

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

    /// <summary>Creates the grant of a request by its ends, which takes its bandwidth in the pool of each hop.</summary>
    internal Grant(RouteTerms route, GrantedHop[] hops, string? label)
        : this(NoPattern, poolUses: [])
    {
        Route = route;
        Hops = hops;
        Label = label;
    }

    private Grant(Grant unlabelled, string label)
        : this(unlabelled.PatternHandle, unlabelled.PoolUses)
    {
        _unlabelled = unlabelled;
        Hops = unlabelled.Hops;
        Label = label;
    }

    /// <summary>The request type. It is empty for a request by its ends.</summary>
    public string RequestType => PatternHandle.Name.RequestType;

    /// <summary>The pattern. It is empty for a request by its ends.</summary>
    public string Pattern => PatternHandle.Name.Pattern;

    public IEnumerable<(string Pool, long Units)> Uses
    {
        get
        {
            if (Route is { } route)
            {
                return Hops.Select(hop => (hop.Pool, route.Bandwidth));
            }

            return PoolUses.Select(use => (use.Pool.Name, use.Units));
        }
    }

    /// <summary>A place for the ledger's caller to cache the grant in its wire format. The ledger does not read it.</summary>
    public byte[]? Encoded { get; set; }

    /// <summary>
    /// The grant of a cancelled request id. Such an id is stored like any ended lease, so the journal needs no special record for it.
    /// </summary>
    internal static Grant Empty { get; } = new(requestType: "", pattern: "", uses: []);

    /// <summary>Whether this is <see cref="Empty"/>, or a copy of it that was read from a store.</summary>
    internal bool IsEmpty => PoolUses.Length == 0 && RequestType.Length == 0 && Route is null;

    /// <summary>What a request by its ends asked for. It is null for a request type.</summary>
    internal RouteTerms? Route { get; }

    /// <summary>The path, from source to target. It is empty for a pattern whose pools form none. Do not change its items.</summary>
    internal GrantedHop[] Hops { get; init; } = [];

    /// <summary>The caller's own text, or null if it gave none.</summary>
    internal string? Label { get; }

    /// <summary>For a request type, the grant that the pattern's leases share. That is this one, unless it has a label.</summary>
    internal Grant Shared => _unlabelled ?? this;

    internal PositionHandle<PatternName> PatternHandle { get; }

    /// <summary>The units of a pattern. It is empty for a request by its ends, whose pools are those of its <see cref="Hops"/>.</summary>
    internal (PositionHandle<string> Pool, long Units)[] PoolUses { get; }

    /// <summary>The grant for one lease of this pattern. Without a label that is this grant itself.</summary>
    internal Grant WithLabel(string? label) => label is null ? this : new Grant(this, label);
}
