using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

/// <summary>Tests that a doubtful speed, another spelling of a node, or a flag with no effect does not pass in silence.</summary>
public sealed class SilentReadingTests : IDisposable
{
    private const string Links = "source,target,capacity\nA,B,10G\nB,C,10G";
    private const string UpperBound = "is only an upper bound, and is read as 1000 Mbit/s";
    private const string Several = "names several speeds, and the lowest is used: 1000 Mbit/s";

    private readonly TempDirectory _directory = new();

    public static TheoryData<string, string> DoubtfulSpeeds => new()
    {
        { "<1G", UpperBound },
        { "up to 1G", UpperBound },
        { "1/2 Gbps", Several },
    };

    public void Dispose() => _directory.Dispose();

    [Theory]
    [MemberData(nameof(DoubtfulSpeeds))]
    public async Task A_doubtful_demand_gets_one_warning(string speed, string cause)
    {
        string[] tables = [$"source,target,demand\nA,B,{speed}\nB,A,{speed}", $",A,B\nA,,{speed}\nB,{speed},"];
        foreach (var table in tables)
        {
            var run = await ImportAsync(Links, "--demands", _directory.Write("demands.csv", table));

            Assert.Equal("A>B 1000, B>A 1000", ReadModel(run).Traffic());
            var warning = Assert.Single(run.Error.Split('\n'), line => line.Contains("warning:", StringComparison.Ordinal));
            Assert.Contains("demands.csv:2:", warning);
            Assert.EndsWith($"\"{speed}\" {cause}", warning);
        }
    }

    [Theory]
    [MemberData(nameof(DoubtfulSpeeds))]
    public void A_doubtful_bandwidth_of_a_class_gets_one_warning(string speed, string cause)
    {
        var read = ClassesFile.Read(Plans.Text($"version: 1\nclasses:\n  gold: {{bandwidth: \"{speed}\", holdingTime: 1, price: 1}}"));

        Assert.Equal(1000, Assert.Single(read.Valid()).Bandwidth);
        Assert.Equal($"\"{speed}\" {cause}", Assert.Single(read.Faults).Message);
    }

    [Theory]
    [InlineData("<1G", true, UpperBound)]
    [InlineData("up to 1G", true, UpperBound)]
    [InlineData("1/2 Gbps", false, "expected a whole number of Mbit/s")]
    public void A_trace_warns_of_an_upper_bound_and_refuses_several_speeds(string speed, bool isWarning, string cause)
    {
        var file = Plans.Text($"time,source,target,bandwidth,duration\n0,atl,chi,{speed},1");

        var fault = Assert.Single(TraceFile.Read(file, Repository.Model("abilene")).Faults);

        Assert.Equal(isWarning, fault.IsWarning);
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("time,source,target,demand\n09:00,A,B,100\n10:00,a,b,300", "mean", "A>B 200")]
    [InlineData("time,source,target,demand\n09:00,A,B,100\n10:00,a,b,300", "peak", "A>B 300")]
    [InlineData("time,from,B,C\n09:00,A,100,10\n10:00,a,300,30", "mean", "A>B 200, A>C 20")]
    public async Task A_series_is_one_however_its_nodes_are_spelt(string demands, string rule, string traffic)
    {
        var run = await ImportAsync(Links, "--demands", _directory.Write("demands.csv", demands), "--series", rule);

        Assert.Equal(traffic, ReadModel(run).Traffic());
    }

    [Fact]
    public async Task Nodes_that_differ_only_in_case_keep_their_own_series()
    {
        var demands = _directory.Write("demands.csv", "time,source,target,demand\n09:00,A,B,100\n10:00,a,B,300");
        const string Network = """
            {"nodes": [{"id": "A"}, {"id": "a"}, {"id": "B"}],
             "links": [{"source": "A", "target": "B", "capacity": "1G"}, {"source": "a", "target": "B", "capacity": "1G"}]}
            """;

        var run = await ImportAsync(Network, "--demands", demands);

        Assert.Equal("A>B 100, a>B 300", ReadModel(run).Traffic());
    }

    [Fact]
    public async Task A_live_status_needs_a_column_that_could_hold_one() =>
        (await ImportAsync(Links, "--live-status", "active")).AssertFailed(2, "--live-status: no column holds a status");

    [Fact]
    public async Task A_live_status_that_no_remark_has_gets_a_warning()
    {
        var run = await ImportAsync("source,target,capacity,notes\nA,B,1G,leased", "--live-status", "active");

        Assert.Contains("--live-status has no effect", run.Succeeded().Error);
    }

    [Theory]
    [InlineData("source,target,capacity\nA,B,1G\nB,C,2G planned")]
    [InlineData("source,target,capacity,notes\nA,B,1G,\nB,C,2G,Planned")]
    public async Task A_live_status_may_stand_in_a_capacity_or_a_remark(string links)
    {
        var run = await ImportAsync(links, "--live-status", "planned");

        Assert.Equal("A-B 1000, B-C 2000", ReadModel(run).Links());
        Assert.DoesNotContain("no effect", run.Error);
    }

    private static Model ReadModel(CommandRun run) => ModelFile.Read(Plans.Text(run.Succeeded().Out)).Valid();

    private Task<CommandRun> ImportAsync(string network, params string[] flags) =>
        CommandRun.OfAsync(["import", _directory.Write("network", network), .. flags]);
}
