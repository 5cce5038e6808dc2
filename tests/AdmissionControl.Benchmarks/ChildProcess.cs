using System.Diagnostics;

namespace AdmissionControl.Benchmarks;

/// <summary>Starts child processes with their output redirected, and measures their time and memory.</summary>
internal static class ChildProcess
{
    private const int MemorySamplePeriodMs = 50;

    /// <summary>The <c>admission</c> command that was built with the benchmarks.</summary>
    public static string[] AdmissionCommand => ["dotnet", Path.Combine(AppContext.BaseDirectory, "admission.dll")];

    /// <summary>Starts the <c>admission</c> command.</summary>
    public static Process Admission(params string[] args) => Start(AdmissionCommand[0], [.. AdmissionCommand[1..], .. args]);

    public static Process Start(string program, params string[] args) =>
        Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true })!;

    /// <summary>Waits for a process to exit and disposes of it. If it fails, this throws with what it wrote to standard error.</summary>
    public static async Task<ProcessMeasurement> MeasureAsync(this Process process)
    {
        using var owned = process;
        var clock = Stopwatch.StartNew();
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        var exit = process.WaitForExitAsync();

        // The peak cannot be read after the exit, so it is sampled while the process runs.
        var peakBytes = 0L;
        while (await Task.WhenAny(exit, Task.Delay(MemorySamplePeriodMs)) != exit)
        {
            peakBytes = Math.Max(peakBytes, PeakBytes(process));
        }

        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(await errors);
        }

        return new ProcessMeasurement(await output, clock.Elapsed.TotalSeconds, peakBytes / 1e6);
    }

    /// <summary>Returns the process's peak resident memory so far, or zero once it has exited.</summary>
    public static long PeakBytes(this Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
