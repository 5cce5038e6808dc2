namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Tells open streams to end. Its token is cancelled when a stopping server's time to drain is over.</summary>
internal sealed record ShutdownSignal(CancellationToken Token);
