namespace AdmissionControl.Storage;

/// <summary>The result of one login to etcd. Tokens are compared by reference, so that each login can be told from the next.</summary>
internal sealed class EtcdToken(string? value)
{
    /// <summary>The text to send with each call. It is null if etcd needs none: there is no user, or authentication is off.</summary>
    public string? Value => value;
}
