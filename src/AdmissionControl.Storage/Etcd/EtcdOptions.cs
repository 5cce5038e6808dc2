using System.Net.Security;

namespace AdmissionControl.Storage;

/// <summary>How to reach etcd, and where in it a deployment keeps its keys.</summary>
/// <param name="Members">The client URLs of etcd's members.</param>
public sealed record EtcdOptions(IReadOnlyList<Uri> Members)
{
    public const string DefaultPrefix = "/admission/";

    /// <summary>The start of every key. Replicas with the same prefix form one deployment.</summary>
    public string Prefix { get; init; } = DefaultPrefix;

    /// <summary>Gives the TLS settings. It is called for each new connection, so that certificates can change.</summary>
    public Func<SslClientAuthenticationOptions>? Tls { get; init; }

    /// <summary>Gives the user and password. It is called whenever etcd needs a new token.</summary>
    public Func<(string User, string Password)>? Login { get; init; }

    /// <summary>How long a silent replica keeps its domains. With its default timings, etcd grants no less than 2 seconds.</summary>
    public int SessionSeconds { get; init; } = 2;

    public override string ToString() => string.Join(',', Members.Select(member => member.GetLeftPart(UriPartial.Authority)));
}
