namespace AdmissionControl.Core;

/// <summary>
/// What a lease was given: a pattern or a path, and the units that it takes in each pool. It outlives the plan that made it, so a
/// lease returns exactly the units that it took, whatever later plans say.
/// </summary>
/// <remarks>
/// The leases of one pattern share one instance. Only a lease that has a label, was modified or was asked for by its ends has its own.
/// So the other leases spend no memory on those, and nothing is kept of a path or a label once its last lease is gone.
/// </remarks>
public sealed class Grant
{
    private static readonly PositionHandle<PatternName> NoPattern = new(new PatternName(RequestType: "", Pattern: ""));

    private readonly Grant? _shared;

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

    private Grant(Grant shared, string? label, Modification? modification)
        : this(shared.PatternHandle, shared.PoolUses)
    {
        _shared = shared;
        Hops = shared.Hops;
        Label = label;
        Modification = modification;
    }

    /// <summary>The request type. It is empty for a request by its ends.</summary>
    public string RequestType => PatternHandle.Name.RequestType;

    /// <summary>The pattern. It is empty for a request by its ends.</summary>
    public string Pattern => PatternHandle.Name.Pattern;

    /// <summary>All the units that the lease holds. Each pool appears once.</summary>
    public IEnumerable<(string Pool, long Units)> Uses => GrantUnits.Held(this);

    /// <summary>A place for the ledger's caller to cache the grant in its wire format. The ledger does not read it.</summary>
    public byte[]? Encoded { get; set; }

    /// <summary>
    /// The grant of a cancelled request id. Such an id is stored like any ended lease, so the journal needs no special record for it.
    /// </summary>
    internal static Grant Empty { get; } = new(requestType: "", pattern: "", uses: []);

    /// <summary>Whether this is <see cref="Empty"/>, or a copy of it that was read from a store.</summary>
    internal bool IsEmpty => PoolUses.Length == 0 && RequestType.Length == 0 && Route is null;

    /// <summary>What a request by its ends asked for, with any later changes. It is null for a request type.</summary>
    internal RouteTerms? Route { get; }

    /// <summary>The path, from source to target. It is empty for a pattern whose pools form none. Do not change its items.</summary>
    internal GrantedHop[] Hops { get; init; } = [];

    /// <summary>The backup and the ways back, for a request by its ends that asked for them.</summary>
    internal ExtraPaths ExtraPaths { get; init; } = ExtraPaths.None;

    /// <summary>The caller's own text, or null if it gave none.</summary>
    internal string? Label { get; }

    /// <summary>It is null until the lease is first modified.</summary>
    internal Modification? Modification { get; init; }

    internal long Revision => Modification?.Revision ?? 1;

    /// <summary>What the lease was first asked with, by which a repeat of its Decide is known. It is null for a request type.</summary>
    internal RouteTerms? FirstTerms => Modification?.FirstTerms ?? Route;

    /// <summary>What the lease had before its last change, if it still holds that too.</summary>
    internal Grant? Old => Modification?.Old;

    /// <summary>Whether the lease holds one pattern or one path, and nothing else. Most do, and are counted without allocating.</summary>
    internal bool IsSinglePath => ReferenceEquals(ExtraPaths, ExtraPaths.None) && Old is null;

    /// <summary>Whether the lease holds the units of <see cref="Shared"/>, and no others.</summary>
    internal bool HoldsOnlyAPattern => Route is null && IsSinglePath;

    /// <summary>For a request type, the grant that the pattern's leases share. That is this one, unless it is one lease's own.</summary>
    internal Grant Shared => _shared ?? this;

    internal PositionHandle<PatternName> PatternHandle { get; }

    /// <summary>The units of a pattern. It is empty for a request by its ends, whose pools are those of its hops.</summary>
    internal (PositionHandle<string> Pool, long Units)[] PoolUses { get; }

    /// <summary>The grant for one lease of this pattern. With neither a label nor a modification that is this grant itself.</summary>
    internal Grant ForLease(string? label, Modification? modification = null)
    {
        if (label is null && modification is null)
        {
            return this;
        }

        return new Grant(this, label, modification);
    }

    /// <summary>The same paths or pattern, without the label and the modification, for a later grant to keep as its old one.</summary>
    internal Grant WithoutLeaseDetails() => Route is null ? Shared : new Grant(Route, Hops, label: null) { ExtraPaths = ExtraPaths };
}
