using AdmissionControl.Bandits;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>The formats that only people write. Each fixture has every key of its format, and every value is checked.</summary>
public sealed class HandWrittenFixtureTests
{
    [Fact]
    public void Classes_of_version_1_are_read_whole()
    {
        var classes = ClassesFile.Read(Open("classes.yaml")).Valid();
        Assert.Equal([new ServiceClass("voice", 2, 180, 0.5, 1), new ServiceClass("vidéo", 50, 600, 20, 3)], classes);
    }

    [Fact]
    public void Credentials_of_version_1_are_read_whole()
    {
        var callers = CredentialsFile.Read(Open("credentials-full.yaml")).Valid();
        Credential[] expected =
        [
            new("grafana", Role.Viewer, "a-viewer-and-no-secret", null),
            new("edge", Role.Controller, null, "edge-1"),
            new("alice", Role.Operator, "an-operator-and-no-secret", null),
            new("bob", Role.Operator, "one-of-two-and-no-secret", "laptop"),
            new("retired", Role.Viewer, "no-domain-and-no-secret", null),
        ];
        string[]?[] domains = [null, ["default", "west"], null, ["west"], []];

        // A record compares a list by reference, so the domains are compared apart.
        Assert.Equal(expected, callers.Select(caller => caller with { Domains = null }));
        Assert.Equal(domains, callers.Select(caller => caller.Domains?.ToArray()));
    }

    [Fact]
    public void A_bandit_file_of_version_1_is_read_whole()
    {
        var file = BanditFile.Read(Open("bandit.yaml")).Valid();

        var contest = file.Contest!;
        Assert.Equal(0.9, contest.Discount);
        Assert.Equal(2, contest.Capacity);
        Assert.True(contest.MayIdle);
        Assert.Equal(["mill", "pump"], contest.Competitors.Select(competitor => competitor.Name));
        Assert.Equal([2, 1], contest.Competitors.Select(competitor => competitor.Size));
        Assert.Equal([1, 0], contest.Competitors.Select(competitor => competitor.Start));
        AssertDynamics([3, -1], [[0.5, 0.5], [0, 1]], contest.Competitors[0].Passive);
        AssertDynamics([0, 0], [[1, 0], [0.75, 0.25]], contest.Competitors[0].Active);
        AssertDynamics([1], [[1]], contest.Competitors[1].Passive);
        AssertDynamics([5], [[1]], contest.Competitors[1].Active);

        var queue = file.Queue!;
        Assert.Equal(["new", "redo"], queue.Select(job => job.Name));
        Assert.Equal([2, 1], queue.Select(job => job.HoldingCost));
        Assert.Equal([0.5, 60], queue.Select(job => job.ServiceTime));
        Assert.Equal([[0, 0.4], [0, 0]], queue.Select(job => job.Next));
    }

    private static SourceFile Open(string name) => SourceFile.Open(Repository.Fixture($"v1/{name}")).Valid();

    private static void AssertDynamics(double[] rewards, double[][] transitions, Dynamics actual)
    {
        Assert.Equal(rewards, actual.Rewards);
        Assert.Equal(transitions, actual.Transitions);
    }
}
