using System.Diagnostics;

namespace AdmissionControl.Tests;

/// <summary>A child process that runs until it is disposed of. The benchmarks use it too.</summary>
internal sealed class Daemon : IDisposable
{
    private readonly Process _process;

    public Daemon(string program, IEnumerable<string> args)
    {
        var startInfo = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        _process = Process.Start(startInfo)!;

        // The output is read and discarded, so that the process never blocks on a full pipe.
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>
    /// Picks a random loopback address. Fixed ports are free on it, and stay free while a process restarts. This works only on Linux.
    /// </summary>
    public static string NewAddress() => $"127.{Random.Shared.Next(1, 255)}.{Random.Shared.Next(256)}.{Random.Shared.Next(1, 255)}";

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
