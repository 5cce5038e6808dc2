using System.Diagnostics;
using System.Text;

namespace AdmissionControl.Tests.Switches;

/// <summary>One run of examples/controller/demo.py, driven through its prompt. The controller's log goes to the test's output.</summary>
internal sealed class Lab : IDisposable
{
    /// <summary>It is so long that no lease expires, however slow the machine.</summary>
    public const int TtlSeconds = 3600;

    private const string Python = "/usr/bin/python3";
    private const string Prompt = "lab> ";
    private const int CannotRunHere = 3;

    private static readonly string Demo = Repository.PathOf("examples/controller/demo.py");
    private static readonly string[] WithThisBuild = ["--admission", Path.Combine(AppContext.BaseDirectory, "admission")];

    private readonly TempDirectory _home = new();
    private readonly Process _process;

    private Lab(string[] args)
    {
        var startInfo = new ProcessStartInfo(Demo, [.. WithThisBuild, .. args])
        {
            WorkingDirectory = _home.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        startInfo.Environment["HOME"] = _home.Root;
        startInfo.Environment["TMPDIR"] = _home.Root;
        startInfo.Environment["STARTED_BY_LAB"] = _home.Root;

        var log = TestContext.Current.TestOutputHelper!;
        _process = Process.Start(startInfo)!;
        _process.ErrorDataReceived += (_, line) => log.WriteLine(line.Data ?? "");
        _process.BeginErrorReadLine();
    }

    /// <summary>The files in the run's working, home and temporary directory, which began empty.</summary>
    public string[] Files => Directory.GetFileSystemEntries(_home.Root);

    /// <summary>Starts the demo, or skips the test if this machine lacks the rights or the programs.</summary>
    public static async Task<Lab> StartAsync(params string[] args)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && File.Exists(Python), $"needs Linux with {Python}");
        Programs.Find("curl");
        var check = await Programs.RunAsync(Demo, [.. WithThisBuild, "--check"]);
        Assert.SkipWhen(check.Status == CannotRunHere, check.Error.Trim());
        check.Succeeded();
        return new Lab(args);
    }

    /// <summary>Starts the demo with its prompt, and waits until the network is ready.</summary>
    public static async Task<Lab> StartPromptAsync()
    {
        var lab = await StartAsync("--prompt", $"--ttl={TtlSeconds}");
        try
        {
            await lab.ReadAnswerAsync();
            return lab;
        }
        catch
        {
            lab.Dispose();
            throw;
        }
    }

    /// <summary>Polls slowly, since each look starts a process, and fails the test after <see cref="Eventually.Timeout"/>.</summary>
    public static async Task WaitUntilAsync(string what, Func<Task<bool>> condition)
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < Eventually.Timeout, $"Gave up waiting until {what}.");
            await Task.Delay(100, Eventually.Cancel);
        }
    }

    /// <summary>Gives a command at the prompt, and returns what it printed.</summary>
    public async Task<string> RunAsync(string command)
    {
        await _process.StandardInput.WriteLineAsync(command);
        var answer = await ReadAnswerAsync();
        Assert.DoesNotMatch("^error:", answer);
        return answer;
    }

    public async Task SignalAsync(string signal)
    {
        var kill = await Programs.RunAsync("sh", ["-c", $"kill -{signal} {_process.Id}"]);
        kill.Succeeded();
    }

    /// <returns>The exit status, and the output that has not been read.</returns>
    public async Task<(int Status, string Output)> WaitForExitAsync()
    {
        var output = await _process.StandardOutput.ReadToEndAsync(Eventually.Cancel).WaitAsync(Eventually.Timeout);
        await _process.WaitForExitAsync(Eventually.Cancel).WaitAsync(Eventually.Timeout);
        return (_process.ExitCode, output);
    }

    /// <summary>The names of the live processes that came from this run. They inherit a variable, even those that detach.</summary>
    public List<string> FindProcesses()
    {
        List<string> names = [];
        foreach (var directory in Directory.GetDirectories("/proc").Where(path => Path.GetFileName(path).All(char.IsAsciiDigit)))
        {
            try
            {
                if (File.ReadAllText($"{directory}/environ").Contains($"STARTED_BY_LAB={_home.Root}\0", StringComparison.Ordinal))
                {
                    names.Add(File.ReadAllText($"{directory}/comm").Trim());
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The process has just ended, or is not ours.
            }
        }

        return names;
    }

    public void Dispose()
    {
        // The end of its input also ends a lab that has wrongly outlived its parent, and would hold the output open for ever.
        _process.StandardInput.Close();
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
        _home.Dispose();
    }

    /// <summary>Reads the output up to the next prompt.</summary>
    private async Task<string> ReadAnswerAsync()
    {
        var output = new StringBuilder();
        var buffer = new char[4096];
        while (!output.ToString().EndsWith(Prompt, StringComparison.Ordinal))
        {
            var count = await _process.StandardOutput.ReadAsync(buffer, Eventually.Cancel).AsTask().WaitAsync(Eventually.Timeout);
            Assert.True(count > 0, $"The demo ended, after this output:\n{output}");
            output.Append(buffer, 0, count);
        }

        return output.ToString(0, output.Length - Prompt.Length);
    }
}
