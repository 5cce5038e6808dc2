using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;

namespace AdmissionControl.Benchmarks;

/// <summary>A server that runs as a child process on the first core, and listens on loopback.</summary>
internal sealed partial class ServerProcess(Process process, IPEndPoint grpc, string httpUrl) : IDisposable
{
    public Process Process => process;

    public IPEndPoint Grpc => grpc;

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(httpUrl) };

    /// <summary>The server's resident memory at this moment.</summary>
    public double ResidentMegabytes
    {
        get
        {
            process.Refresh();
            return process.WorkingSet64 / 1e6;
        }
    }

    /// <summary>Moves this process to the second core, leaving the first to the server.</summary>
    public static void PinBenchmarkToSecondCore() =>
        ChildProcess.Start("taskset", "--all-tasks", "--pid", "--cpu-list", "1", $"{Environment.ProcessId}").WaitForExit();

    /// <summary>Starts <c>admission serve</c> on free ports.</summary>
    public static ServerProcess StartAdmission(string[] args, int niceness = 0)
    {
        string[] serve = [.. ChildProcess.AdmissionCommand, "serve", "--grpc", "127.0.0.1:0", "--http", "127.0.0.1:0", .. args];
        return Start(["nice", "-n", $"{niceness}", .. serve]);
    }

    /// <summary>Starts any server that prints its addresses as <c>admission serve</c> does, and waits for that line.</summary>
    public static ServerProcess Start(string[] command, string cores = "0")
    {
        var process = ChildProcess.Start("taskset", ["--cpu-list", cores, .. command]);
        var errors = process.StandardError.ReadToEndAsync();
        var firstLine = process.StandardOutput.ReadLine() ?? throw new InvalidOperationException(errors.Result);

        var serving = ServingLine().Match(firstLine);
        return new ServerProcess(process, IPEndPoint.Parse(serving.Groups[1].Value), serving.Groups[2].Value);
    }

    /// <summary>Scrapes the server's metrics, and returns the value of one series, or zero if there is no such series.</summary>
    public double ScrapeMetric(string series)
    {
        var lines = Http.GetStringAsync("/metrics").Result.Split('\n');
        var samples = lines.Where(line => line.StartsWith($"{series} ", StringComparison.Ordinal));
        return samples.Sum(line => double.Parse(line[series.Length..], provider: null));
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        Http.Dispose();
    }

    [GeneratedRegex(@"^Serving gRPC on http://(\S+) and HTTP on (\S+)$")]
    private static partial Regex ServingLine();
}
