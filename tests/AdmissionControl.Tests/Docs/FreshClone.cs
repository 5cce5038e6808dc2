using System.Diagnostics;

namespace AdmissionControl.Tests.Docs;

/// <summary>A new clone of the repository in a temporary directory, in which to run a user's commands.</summary>
internal sealed class FreshClone : IDisposable
{
    /// <summary>It is so long that only a hang reaches it. One command may build the whole product.</summary>
    public static readonly TimeSpan Timeout = TimeSpan.FromMinutes(4);

    private readonly TempDirectory _directory = new();
    private readonly List<Process> _processes = [];

    private FreshClone()
    {
    }

    public string Root => _directory["clone"];

    /// <summary>Clones what a commit of the working tree would hold, so that changes are tried before they are committed.</summary>
    public static async Task<FreshClone> CreateAsync()
    {
        var clone = new FreshClone();
        var origin = clone._directory["origin.git"];
        string[] onWorkingTree = ["-C", Repository.PathOf("."), "--git-dir", origin, "--work-tree", "."];
        string[] asAnyone = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"];

        await GitAsync(["init", "--bare", origin]);
        await GitAsync([.. onWorkingTree, "add", "--all"]);
        await GitAsync([.. onWorkingTree, .. asAnyone, "commit", "--quiet", "--no-verify", "--message", "The working tree"]);
        await GitAsync(["clone", origin, clone.Root]);
        return clone;
    }

    /// <summary>Starts a shell script that stops at its first failure. Its errors are merged into its output.</summary>
    public Process Start(string script)
    {
        var startInfo = new ProcessStartInfo(Programs.Find("bash"), ["-e", "-c", $"exec 2>&1\n{script}"])
        {
            WorkingDirectory = Root,
            RedirectStandardOutput = true,
        };
        SetEnvironment(startInfo.Environment);

        var process = Process.Start(startInfo)!;
        _processes.Add(process);
        return process;
    }

    /// <summary>Runs a shell script, and fails the test if it fails.</summary>
    /// <returns>All that it printed.</returns>
    public async Task<string> RunAsync(string script)
    {
        var process = Start(script);
        var output = await process.StandardOutput.ReadToEndAsync(Eventually.Cancel).WaitAsync(Timeout);
        await process.WaitForExitAsync(Eventually.Cancel);

        Assert.True(process.ExitCode == 0, $"{script}\nended with status {process.ExitCode}:\n{output}");
        return output;
    }

    public void Dispose()
    {
        foreach (var process in _processes)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }

        _directory.Dispose();
    }

    private static async Task GitAsync(string[] args)
    {
        var run = await Programs.RunAsync("git", args);
        run.Succeeded();
    }

    private void SetEnvironment(IDictionary<string, string?> environment)
    {
        // A new user has none of our variables, nor those that "dotnet test" sets for its own build.
        string[] prefixes = ["ADMISSION_", "MSBUILD", "_MSBUILD"];
        foreach (var name in environment.Keys.ToList())
        {
            if (prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)))
            {
                environment.Remove(name);
            }
        }

        // No build server may outlive the test, unless the caller allows it and ends that itself, as .ci/run does.
        environment["MSBUILDDISABLENODEREUSE"] = "1";
        environment.TryAdd("UseSharedCompilation", "false");

        // The analysers take much of a build's time, and the build of these tests has already run them on the same files.
        environment["RunAnalyzers"] = "false";

        // Our own package must not end up in the machine's cache, where it would hide later builds of the same version. So new
        // packages go to a temporary cache, and the machine's is only read.
        environment.TryGetValue("NUGET_PACKAGES", out var machineCache);
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        environment["NUGET_FALLBACK_PACKAGES"] = machineCache ?? Path.Combine(home, ".nuget", "packages");
        environment["NUGET_PACKAGES"] = _directory["nuget"];
    }
}
