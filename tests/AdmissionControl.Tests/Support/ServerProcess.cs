using System.Diagnostics;
using System.Text.RegularExpressions;

namespace AdmissionControl.Tests;

/// <summary>Runs <c>admission serve</c> as a child process on free loopback ports, for tests of signals and restarts.</summary>
internal sealed partial class ServerProcess(Process process, Caller caller, Task<string> errors) : IDisposable
{
    public Caller Caller => caller;

    public int Id => process.Id;

    /// <summary>Completes when the process ends, with everything that it wrote to standard error.</summary>
    public Task<string> Log => errors;

    public static Task<ServerProcess> StartAsync(params string[] args) => StartAsync(variables: [], args);

    public static Task<ServerProcess> StartAsync(Dictionary<string, string> variables, params string[] args)
    {
        var withFreePorts = new Dictionary<string, string>(variables)
        {
            ["ADMISSION_GRPC"] = "127.0.0.1:0",
            ["ADMISSION_HTTP"] = "127.0.0.1:0",
        };
        return StartExactlyAsync(withFreePorts, ["serve", .. args]);
    }

    /// <summary>Starts the program without adding any argument or variable, and waits until it prints its addresses.</summary>
    public static async Task<ServerProcess> StartExactlyAsync(Dictionary<string, string> variables, string[] args)
    {
        var startInfo = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "admission.dll"), .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
        {
            startInfo.Environment[name] = value;
        }

        var process = Process.Start(startInfo)!;
        var errors = process.StandardError.ReadToEndAsync();
        var firstLine = await process.StandardOutput.ReadLineAsync();
        var serving = ServingLine().Match(firstLine ?? "");
        if (!serving.Success)
        {
            process.Kill();
            Assert.Fail(await errors);
        }

        var caller = new Caller(grpcUrl: serving.Groups[1].Value, httpUrl: serving.Groups[2].Value);
        return new ServerProcess(process, caller, errors);
    }

    /// <summary>Sends SIGTERM and waits for the process to end.</summary>
    /// <returns>The exit status.</returns>
    public async Task<int> TerminateAsync()
    {
        await SignalAsync("TERM");
        await process.WaitForExitAsync().WaitAsync(Eventually.Timeout);
        return process.ExitCode;
    }

    public async Task SignalAsync(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals");
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]);
        await kill.WaitForExitAsync();
    }

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        caller.Dispose();
        process.Dispose();
    }

    [GeneratedRegex(@"^Serving gRPC on (\S+) and HTTP on (\S+)$")]
    private static partial Regex ServingLine();
}
