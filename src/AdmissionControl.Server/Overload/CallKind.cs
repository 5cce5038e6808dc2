namespace AdmissionControl.Server.Overload;

/// <summary>The kinds of call. Each has its own limit on calls in progress, so that no kind can crowd out another.</summary>
internal enum CallKind
{
    /// <summary>Probes and the status page's files. They are answered at once, and never rejected.</summary>
    Unlimited,

    /// <summary>The controllers' calls: Decide, Release, Renew and Exchange.</summary>
    Admission,

    /// <summary>The operators' calls that only read.</summary>
    Read,

    /// <summary>The operators' calls that change something.</summary>
    Change,
    Metrics,
    Reflection,
    HealthWatch,
}
