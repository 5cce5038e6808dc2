namespace AdmissionControl.Tests.Switches;

/// <summary>The one command that starts the switches: its story, and what it leaves behind.</summary>
public sealed class DemoTests
{
    [Fact]
    public async Task The_story_is_told_to_its_end_and_leaves_nothing_behind()
    {
        var before = TracesOnThisMachine();
        using var lab = await Lab.StartAsync($"--ttl={Lab.TtlSeconds}");

        var (status, output) = await lab.WaitForExitAsync();

        Assert.True(status == 0, output);
        Assert.Contains("s1 > s4 > s5 > s3", output);
        Assert.Empty(lab.FindProcesses());
        Assert.Empty(lab.Files);
        Assert.Equal(before, TracesOnThisMachine());
    }

    /// <summary>Each case has two runs at once, which shows that they do not clash.</summary>
    [Theory]
    [InlineData("INT", 130, "TERM", 143)]
    [InlineData("HUP", 129, "KILL", 137)]
    public async Task A_run_that_is_interrupted_leaves_nothing_behind(string signal, int status, string otherSignal, int otherStatus)
    {
        var before = TracesOnThisMachine();
        using var lab = await Lab.StartPromptAsync();
        using var other = await Lab.StartPromptAsync();

        await InterruptAsync(lab, signal, status);
        await InterruptAsync(other, otherSignal, otherStatus);

        Assert.Equal(before, TracesOnThisMachine());
    }

    private static async Task InterruptAsync(Lab lab, string signal, int expectedStatus)
    {
        await lab.RunAsync("open 5001 h1 h3 8");
        await lab.RunAsync("send 5001 h1 h3 8");
        await lab.WaitForPacketsAsync(5001);
        Assert.Superset(new HashSet<string> { "admission", "ovs-vswitchd", "ovsdb-server", "python3" }, lab.FindProcesses().ToHashSet());

        await lab.SignalAsync(signal);

        await Lab.WaitUntilAsync("every process has ended", () => Task.FromResult(lab.FindProcesses().Count == 0));
        Assert.Equal(expectedStatus, (await lab.WaitForExitAsync()).Status);
        Assert.Empty(lab.Files);
    }

    /// <summary>What the lab could leave outside its own directory. A namespace with no process lives on only if it is mounted.</summary>
    private static List<string> TracesOnThisMachine()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux");
        string[] paths = ["/run/lab", "/run/netns/h1", "/sys/class/net/s1", "/sys/class/net/s1-s2", "/sys/class/net/ovs-netdev"];
        return
        [
            .. paths.Where(Path.Exists),
            .. File.ReadLines("/proc/self/mounts").Where(mount => mount.StartsWith("lab ", StringComparison.Ordinal)),
            .. Directory.GetFileSystemEntries(Repository.PathOf("examples/controller"), "*", SearchOption.AllDirectories).Order(),
        ];
    }
}
