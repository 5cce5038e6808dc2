using System.Net;
using AdmissionControl.Core;
using AdmissionControl.Server.Configuration;
using AdmissionControl.Storage;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server;

/// <summary>The settings of one server.</summary>
public sealed record ServerOptions
{
    /// <summary>Where gRPC listens. Port 0 takes any free port. Without TLS, HTTP/2 and HTTP/1.1 need a port each.</summary>
    public IPEndPoint Grpc { get; init; } = new(IPAddress.Loopback, 50051);

    /// <summary>Where HTTP/JSON, the status page, the probes and the metrics listen.</summary>
    public IPEndPoint Http { get; init; } = new(IPAddress.Loopback, 8080);

    /// <summary>Where the journals are kept. Null keeps leases in memory only. The server disposes of it.</summary>
    public IStorage? Storage { get; init; }

    /// <summary>The domain that the server's own plan or model file is for.</summary>
    public string Domain { get; init; } = DomainNames.Default;

    /// <summary>On etcd, where others reach this replica's gRPC port. Null means the address that it listens on.</summary>
    public Uri? Advertise { get; init; }

    /// <summary>The OTEL_ environment variables, which configure the export of traces and logs.</summary>
    public IReadOnlyDictionary<string, string?> Telemetry { get; init; } = new Dictionary<string, string?>();

    /// <summary>The file that lists the callers and their roles. Null gives every caller the role of operator.</summary>
    public string? CredentialsFile { get; init; }

    public TlsFiles? Tls { get; init; }

    public LedgerLimits Limits { get; init; } = new();

    public JournalLimits Journal { get; init; } = new();

    /// <summary>The most controllers' calls that may be in progress. More are refused at once.</summary>
    public int MaxCalls { get; init; } = 4096;

    /// <summary>The timeout of a write to the store, in real time. A write that takes longer counts as a failure of the store.</summary>
    public TimeSpan LongestWrite { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How long a stopping server goes on answering after its readiness drops.</summary>
    public TimeSpan Drain { get; init; }

    public TimeProvider Time { get; init; } = TimeProvider.System;

    public Action<ILoggingBuilder>? Logging { get; init; }

    /// <summary>A write or a pause of the process that takes longer, in real time, counts as an outage and earns a grace.</summary>
    internal TimeSpan StallThreshold { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The period of <see cref="KeepAlivePings"/>. It must be at least one second.</summary>
    internal TimeSpan PingPeriod { get; init; } = KeepAlivePings.DefaultPeriod;

    internal WatchLimits Watches { get; init; } = new();
}
