using Microsoft.Extensions.Hosting;

namespace AdmissionControl.Server.Hosting;

/// <summary>
/// Keeps the host from handling Ctrl+C and SIGTERM. Signals belong to the program that runs the server, which passes them on through
/// <see cref="AdmissionServer.RunAsync"/>.
/// </summary>
internal sealed class NoSignalsLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
