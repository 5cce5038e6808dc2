using Microsoft.Extensions.Hosting;

namespace AdmissionControl.Server.Hosting;

/// <summary>Runs a piece of work at a fixed period while the server runs. If the work throws, the server stops.</summary>
internal sealed class PeriodicService(TimeProvider time, TimeSpan period, Func<Task> work) : BackgroundService
{
    private readonly PeriodicTimer _timer = new(period, time);

    public PeriodicService(TimeProvider time, TimeSpan period, Action work)
        : this(time, period, () => RunSynchronously(work))
    {
    }

    public override void Dispose()
    {
        _timer.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (await _timer.WaitForNextTickAsync(stoppingToken))
        {
            await work();
        }
    }

    private static Task RunSynchronously(Action work)
    {
        work();
        return Task.CompletedTask;
    }
}
