using System.Net.Security;

namespace AdmissionControl.Client;

/// <summary>How an <see cref="AdmissionClient"/> connects and how long it keeps trying.</summary>
public sealed record AdmissionClientOptions
{
    /// <summary>Gives the bearer token. It is called for each new stream or query, so the token can change while leases are held.</summary>
    public Func<string>? Token { get; init; }

    /// <summary>Which of the deployment's models to use. Null means the default one.</summary>
    public string? Domain { get; init; }

    /// <summary>
    /// For an https address, the certificate authorities to trust and the client's own certificate. By default, the system's
    /// authorities are trusted.
    /// </summary>
    public SslClientAuthenticationOptions? Tls { get; init; }

    /// <summary>How long a call is retried while the service is down or overloaded.</summary>
    public TimeSpan RetryFor { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How long past its TTL a lease that could not be renewed still counts as held. A value above zero lets leases outlast a long
    /// outage of the service. But if the service is only out of reach, it may grant their units again meanwhile.
    /// </summary>
    public TimeSpan OverdueTolerance { get; init; }

    /// <summary>The clock for renewals and retries.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;
}
