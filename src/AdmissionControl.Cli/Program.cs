using System.Runtime.InteropServices;
using AdmissionControl.Cli;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, RequestStop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, RequestStop);
using var fileSizeLimit = IgnoreFileSizeSignal();

if (args is ["serve", ..])
{
    LimitWorkerThreads();
}

return await App.RunAsync(args, Terminal.ForCurrentProcess(), stop.Token);

// The first signal lets a command clean up, such as by releasing its leases. A second signal ends the process.
void RequestStop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

// SIGXFSZ would end the process when a file reaches the size limit. If it is ignored, the write fails as it does on a full disk.
static PosixSignalRegistration? IgnoreFileSizeSignal()
{
    const PosixSignal Sigxfsz = (PosixSignal)25;
    if (OperatingSystem.IsWindows())
    {
        return null;
    }

    return PosixSignalRegistration.Create(Sigxfsz, signal => signal.Cancel = true);
}

// When the process is short of CPU, the thread pool assumes that its workers are blocked and keeps adding more, which take CPU from the
// journal's thread. The server blocks only on threads of its own, so it needs few workers.
static void LimitWorkerThreads()
{
    const int BaseWorkers = 4;
    const int WorkersPerProcessor = 4;

    ThreadPool.GetMaxThreads(out _, out var completionThreads);
    ThreadPool.SetMaxThreads(BaseWorkers + (WorkersPerProcessor * Environment.ProcessorCount), completionThreads);
}
