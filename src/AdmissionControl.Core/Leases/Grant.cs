namespace AdmissionControl.Core;

/// <summary>What a lease was given. The leases of one pattern share it, and it outlives the plan that made it.</summary>
public sealed class Grant
{
    /// <summary>A grant as it was stored. A ledger that takes over its leases matches it to a plan by name.</summary>
    public Grant(string requestType, string pattern, IEnumerable<(string Pool, long Units)> uses)
        : this(new(new(requestType, pattern)), [.. uses.Select(use => (new Account<string>(use.Pool), use.Units))])
    {
    }

    internal Grant(Account<PatternName> pattern, (Account<string> Pool, long Units)[] charges) =>
        (PatternAccount, Charges) = (pattern, charges);

    public string RequestType => PatternAccount.Name.RequestType;

    public string Pattern => PatternAccount.Name.Pattern;

    public IEnumerable<(string Pool, long Units)> Uses => Charges.Select(charge => (charge.Pool.Name, charge.Units));

    /// <summary>For the ledger's caller, to keep the grant in the form in which it sends it.</summary>
    public byte[]? Encoded { get; set; }

    /// <summary>What a cancelled request id holds. It is stored as any ended lease is, so the journal needs no record for it.</summary>
    internal static Grant Nothing { get; } = new("", "", []);

    internal bool IsNothing => Charges.Length == 0 && RequestType.Length == 0;

    internal Account<PatternName> PatternAccount { get; }

    internal (Account<string> Pool, long Units)[] Charges { get; }
}

internal readonly record struct PatternName(string RequestType, string Pattern);

/// <summary>A pool or pattern as it lasts from plan to plan. A swap moves the account, so it need not touch any lease.</summary>
internal sealed class Account<TName>(TName name)
{
    public TName Name { get; } = name;

    /// <summary>Where the serving plan's occupancy counts it; -1 until a plan that has it serves.</summary>
    public int Position { get; set; } = -1;
}
