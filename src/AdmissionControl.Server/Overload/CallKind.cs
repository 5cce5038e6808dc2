namespace AdmissionControl.Server.Overload;

/// <summary>The kinds of call. Each has its own limit on calls in progress, so that no kind can crowd out another.</summary>
internal enum CallKind
{
    /// <summary>Probes and the status page's files. They are answered at once, and never rejected.</summary>
    Unlimited,

    /// <summary>The controllers' calls: Decide, Release, Renew, Modify and Exchange.</summary>
    Admission,

    /// <summary>SetLinkState. When a site fails, a controller reports many links at once, and that is also when it decides most.</summary>
    LinkState,

    /// <summary>WatchLeases, which stays open.</summary>
    LeaseWatch,

    /// <summary>The operators' calls that only read.</summary>
    Read,

    /// <summary>The operators' calls that change something.</summary>
    Change,
    Metrics,
    Reflection,
    HealthWatch,
}
