namespace AdmissionControl.Core;

/// <summary>A 128-bit hash of a request id. Leases keep it in place of the id's text, so that they all have the same size.</summary>
public readonly record struct RequestKey(ulong High, ulong Low)
{
    /// <summary>Whether this is the default value, which means that the request has no id.</summary>
    public bool IsNone => (High | Low) == 0;
}
