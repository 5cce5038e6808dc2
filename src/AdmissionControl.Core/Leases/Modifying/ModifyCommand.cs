namespace AdmissionControl.Core;

/// <summary>What a lease should be, as <see cref="Ledger.Modify"/> takes it. Whatever is not given stays as it is.</summary>
/// <param name="Fingerprint">A hash of the whole call, by which the ledger knows a repeat of it.</param>
internal sealed record ModifyCommand(LeaseId Lease, ulong Fingerprint)
{
    /// <summary>At least 1.</summary>
    public long? Bandwidth { get; init; }

    /// <summary>Each limit that is set here replaces the lease's own.</summary>
    public RouteLimits Limits { get; init; } = RouteLimits.None;

    /// <summary>Whether the lease's other limits are dropped.</summary>
    public bool ClearLimits { get; init; }

    /// <summary>Whether the lease should have a backup.</summary>
    public bool? HasBackup { get; init; }

    /// <summary>Whether to move to a cheaper path even though the present one works.</summary>
    public bool Reoptimize { get; init; }

    /// <summary>Whether the lease also holds what it has now, until its next modification.</summary>
    public bool KeepOld { get; init; }

    public long? ExpectedRevision { get; init; }

    /// <summary>Whether it gives something that only the lease of a request by its ends has.</summary>
    public bool ChangesTerms => Bandwidth is not null || HasBackup is not null || Limits != RouteLimits.None;

    /// <summary>The terms that a lease would have after this command.</summary>
    public RouteTerms ApplyTo(RouteTerms terms)
    {
        var kept = ClearLimits ? RouteLimits.None : terms.Limits;
        var limits = new RouteLimits
        {
            MaxHops = Limits.MaxHops ?? kept.MaxHops,
            MaxLatencyNs = Limits.MaxLatencyNs ?? kept.MaxLatencyNs,
            AvoidLinks = Limits.AvoidLinks.IsEmpty ? kept.AvoidLinks : Limits.AvoidLinks,
            AvoidNodes = Limits.AvoidNodes.IsEmpty ? kept.AvoidNodes : Limits.AvoidNodes,
        };

        return terms with
        {
            Bandwidth = Bandwidth ?? terms.Bandwidth,
            HasBackup = HasBackup ?? terms.HasBackup,

            // Most leases have no limits, and share one instance for that.
            Limits = limits == RouteLimits.None ? RouteLimits.None : limits,
        };
    }
}
