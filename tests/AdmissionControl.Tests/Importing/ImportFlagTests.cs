using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

/// <summary>Tests that a file which can mean two things is refused, and that the flag which the message names then settles it.</summary>
public sealed class ImportFlagTests : IDisposable
{
    private const string Ends = "source,target,";
    private const string Statuses = "source,target,capacity,status\na,b,1G,active\nb,c,2G,planned\nc,d,3G,amber";

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData(Ends + "capacity\na,b,10.000", "--decimal-mark", "comma", "a-b 10000")]
    [InlineData(Ends + "capacity,km\na,b,10.000,2.5", "--decimal-mark", "point", "a-b 10")]
    [InlineData(Ends + "capacity\na,b,\"1,500 Mbps\"", "--decimal-mark", "point", "a-b 1500")]
    [InlineData(Ends + "capacity (MB/s)\na,b,125", "--capacity-unit", "MB/s", "a-b 1000")]
    [InlineData(Ends + "capacity\na,b,125 MB/s", "--capacity-unit", "MB/s", "a-b 1000")]
    [InlineData(Ends + "capacity (GB)\na,b,10", "--capacity-unit", "Gbps", "a-b 10000")]
    [InlineData(Ends + "Gbps (was Mbps)\na,b,4", "--capacity-unit", "Gbps", "a-b 4000")]
    [InlineData(Ends + "capacity (10G ports)\na,b,4", "--capacity-unit", "10G", "a-b 40000")]
    [InlineData("Core in Gbit/s; access in Mbit/s\n" + Ends + "speed\na,b,4", "--capacity-unit", "Gbit/s", "a-b 4000")]
    [InlineData(Ends + "speed,bandwidth\na,b,10G,2G", "--capacity-column", "Speed", "a-b 10000")]
    [InlineData(Ends + "capacity,commit rate\na,b,10G,2G", "--capacity-column", "commit_rate", "a-b 2000")]
    [InlineData(Ends + "capacity,capacity\na,b,10G,2G", "--capacity-column", "4", "a-b 2000")]
    [InlineData(Ends + "service,Mbps\na,b,10GE,312", "--capacity-column", "service", "a-b 10000")]
    [InlineData(Ends + "Available bandwidth (Gbps)\na,b,3", "--capacity-column", "available bandwidth", "a-b 3000")]
    [InlineData("here,target,capacity\na,b,1G", "--source-column", "here", "a-b 1000")]
    [InlineData(Ends + "capacity,status\na,b,1G,planned", "--live-status", "Planned", "a-b 1000")]
    public async Task The_flag_that_a_refusal_names_settles_it(string csv, string flag, string value, string links)
    {
        (await ImportAsync(csv)).AssertFailed(2, flag);

        Assert.Equal(links, ReadModel(await ImportAsync(csv, flag, value)).Links());
    }

    [Theory]
    [InlineData(Ends + "capacity,bandwidth\na,b,10G,2G", "a-b 10000")]
    [InlineData(Ends + "capacity,speed\na,b,10G,\nb,c,,1G", "a-b 10000, b-c 1000")]
    [InlineData(Ends + "used bandwidth,speed,planned capacity\na,b,2G,10G,100G", "a-b 10000")]
    [InlineData(Ends + "capacity,length (m)\n,,Gbit/s\na,b,2 x 10,5", "a-b 20000")]
    [InlineData(Ends + "ifHighSpeed,unit\na,b,100,sales", "a-b 100")]
    [InlineData(Ends + "capacity,state,upgrade status\na,b,1G,TX,planned", "a-b 1000")]
    [InlineData(Ends + "capacity,enabled\na,b,1G,yes\nb,c,1G,no", "a-b 1000")]
    [InlineData(Ends + "capacity,notes\na,b,1G,upgrade planned\nb,c,1G,Planned 2031\nc,d,1G (retired),", "a-b 1000")]
    [InlineData(Ends + "capacity\n\"#1\",b,1G\n-,-,-\nExported on Monday", "#1-b 1000")]
    [InlineData(Ends + "capacity\nTotal,a,1G\na,b,2G\nGrand total,2 links,3G", "Total-a 1000, a-b 2000")]
    [InlineData("id,source,target,capacity\n#1,a,b,1G\n#2,b,c,2G", "a-b 1000, b-c 2000")]
    [InlineData("Device,Port,Remote device,Speed\nr1,e1,r2,1G", "r1-r2 1000")]
    [InlineData("Termination A,Termination B,Site A,Site B,Device A,Device B,Speed\ne1,e1,s,s,r1,r2,1G", "r1-r2 1000")]
    [InlineData(Ends + "capacity\na,b,10000000000000001", "a-b 10000000000000001")]
    public async Task What_is_clear_needs_no_flag(string csv, string links) =>
        Assert.Equal(links, ReadModel(await ImportAsync(csv)).Links());

    [Theory]
    [InlineData(Ends + "capacity\na,b,1G\nb,\"c,1G\nc,d,1G", "", ":3: a quote on this line is not closed")]
    [InlineData(Ends + "capacity\na,b,4E1", "", "may be E1 lines or a number")]
    [InlineData(Ends + "capacity,unit\na,b,1,Gbps\nb,c,1,", "", ":3: capacity: this row has no unit under \"unit\"")]
    [InlineData(Ends + "capacity (Mbps),unit\na,b,1,Gbps", "", "but the heading's is \"Mbps\"")]
    [InlineData(Ends + "capacity\na,b,2.5\nb,c,1.000", "--decimal-mark comma", "\"2.5\" on line 2 has the other mark")]
    [InlineData(Ends + "capacity\na,b,1", "--capacity-column size", "there is no column \"size\", only \"source\", \"target\"")]
    [InlineData(Ends + "capacity\na,b,1", "--sheet Links", "--sheet is for Excel workbooks")]
    [InlineData(Ends + "capacity\na,b,1", "--model-unit kbit/s", "the capacities state no unit")]
    [InlineData(Ends + "capacity\na,b,1", "--capacity-unit GB", "--capacity-unit: expected a unit of speed")]
    [InlineData(Ends + "capacity\na,b,1", "--demand-column x", "--demand-column needs --demands")]
    [InlineData(Ends + "km\na,b,1", "--capacity 10.000", "with no marks between thousands")]
    public async Task A_fault_is_named(string csv, string flags, string message) =>
        (await ImportAsync(csv, Split(flags))).AssertFailed(2, message);

    [Fact]
    public async Task An_unknown_status_is_kept_with_a_warning_until_the_live_ones_are_named()
    {
        var byDefault = await ImportAsync(Statuses);
        Assert.Equal("a-b 1000, c-d 3000", ReadModel(byDefault).Links());
        Assert.Contains(":4: warning: status: \"amber\" is not a known status", byDefault.Error);

        var named = await ImportAsync(Statuses, "--live-status", "active", "--live-status", "planned");
        Assert.Equal("a-b 1000, b-c 2000", ReadModel(named).Links());
        Assert.Contains("--live-status active --live-status planned\n", named.Out);
    }

    [Theory]
    [InlineData("OC-3", "", "Mbit/s", 155)]
    [InlineData("DS3", "", "kbit/s", 44_736)]
    [InlineData("9600 bps", "", "bit/s", 9600)]
    [InlineData("DS3", "--model-unit Mbps", "Mbit/s", 44)]
    [InlineData("10G", "--model-unit Gbit/s", "Gbit/s", 10)]
    public async Task The_models_unit_keeps_slow_links_unless_it_is_chosen(string speed, string flags, string unit, long capacity)
    {
        var run = await ImportAsync($"{Ends}capacity\na,b,{speed}", ["--graph", .. Split(flags)]);

        Assert.Equal(unit, ReadModel(run).Routing.Unit);
        Assert.Equal($"a-b {capacity}", ReadModel(run).Links());
        Assert.Equal(capacity == 44, run.Error.Contains("warning: capacities are whole numbers"));
    }

    [Theory]
    [InlineData("", "a>b 100")]
    [InlineData("--series peak", "a>b 120")]
    [InlineData("--series sum", "a>b 200")]
    [InlineData("--demand-unit kbit/s", "a>b 0.1")]
    public async Task A_series_gives_its_mean_peak_or_sum(string flags, string traffic)
    {
        var demands = _directory.Write("demands.csv", "day,hour,from,to,load\n1,9,a,b,80\n2,9,a,b,50\n2,9,a,b,70\n3,9,a,b,n/a");

        var run = await ImportAsync($"{Ends}capacity\na,b,1G", ["--demands", demands, .. Split(flags)]);

        Assert.Equal(traffic, ReadModel(run).Traffic());
    }

    [Fact]
    public async Task Demands_follow_the_links_into_a_smaller_unit()
    {
        var demands = _directory.Write("demands.csv", "from,to,Mean (Mbps),Peak (Mbps)\na,b,0.5,1");
        (await ImportAsync($"{Ends}capacity\na,b,T1", "--demands", demands)).AssertFailed(2, "--demand-column");

        var run = await ImportAsync($"{Ends}capacity\na,b,T1", "--demands", demands, "--demand-column", "mean");

        Assert.Equal("a>b 500", ReadModel(run).Traffic());
    }

    [Theory]
    [InlineData("length,length unit\na,b,1G,2000,m", "", 10_000)]
    [InlineData("span\na,b,1G,100", "--distance-column span --distance-unit mi", 805_000)]
    [InlineData("lag\na,b,1G,250", "--latency-column lag --latency-unit us", 250_000)]
    public async Task Lengths_and_latencies_are_read_in_their_units(string rest, string flags, long nanoseconds)
    {
        var run = await ImportAsync($"{Ends}capacity,{rest}", ["--graph", .. Split(flags)]);

        Assert.Equal(nanoseconds, ReadModel(run).Pools[0].Ends!.LatencyNs);
    }

    private static string[] Split(string flags) => flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static Model ReadModel(CommandRun run) => ModelFile.Read(Plans.Text(run.Succeeded().Out)).Valid();

    private Task<CommandRun> ImportAsync(string csv, params string[] flags) =>
        CommandRun.OfAsync(["import", _directory.Write("links.csv", csv), .. flags]);
}
