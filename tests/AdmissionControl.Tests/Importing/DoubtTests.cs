using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

/// <summary>Tests files that can be read, but say something more that could make the reading wrong. Each must get a warning.</summary>
public sealed class DoubtTests
{
    private const string Header = "source,target,";

    [Theory]
    [InlineData("capacity\na,b,10G + 10G protect", "a-b 10000", "the lowest is used")]
    [InlineData("capacity\na,b,2x10G (active/standby)", "a-b 10000", "the lowest is used")]
    [InlineData("capacity\na,b,10G + 10G planned", "a-b 10000", "may mean that the link is not live")]
    [InlineData("capacity\na,b,half of 10G", "a-b 10000", "has more in it than was understood")]
    [InlineData("capacity,Reverse capacity\na,b,10G,2G", "a-b 10000", "Reverse capacity: \"2G\" is below the capacity")]
    [InlineData("Capacity (wavelengths)\na,b,40", "a-b 40", "\"wavelengths\" is no known unit of speed")]
    [InlineData("capacity\na,b,1G\nb,c,10000000000", "a-b 1000, b-c 10000000000", "are taken as Mbit/s")]
    [InlineData("speed,Qty\na,b,10G,4", "a-b 10000", "Qty: \"4\" is not read")]
    [InlineData("speed,Circuit ID\na,b,10G,C1\na,b,10G,C1", "a-b 20000", "\"C1\" is also on line 2")]
    [InlineData("speed,Decommissioned\na,b,1G,2021-03-04", "a-b 1000", "is not compared with today's date")]
    [InlineData("speed,status\na,b,1G,Active from 2031", "a-b 1000", "is not a known status")]
    [InlineData("speed\nPlanned links\na,b,1G", "a-b 1000", "may head links that are not live")]
    [InlineData("speed\na,unknown,1G", "a-unknown 1000", "\"unknown\" is taken for a node")]
    [InlineData("speed,source,target\na,b,1G,c,d", "a-b 1000", "several columns are named \"source\"")]
    [InlineData("speed\nKöln,Koln,1G", "Koln-Köln 1000", "but is another node")]
    public void A_doubt_is_a_warning(string rest, string links, string warning)
    {
        var read = Imports.Run(Header + rest);
        Assert.Equal(links, read.Valid().Model.Links());
        Assert.Contains(warning, string.Concat(read.Faults));
    }

    [Theory]
    [InlineData(Header + "capacity\na,b,10\nAll capacities in Gbit/s")]
    [InlineData(Header + "capacity,status\na,b,10G,no shutdown")]
    [InlineData(Header + "capacity,Protocol,shutdown\na,b,10G,up,no\nb,c,1G,down,no\nc,d,1G,up,yes")]
    [InlineData(Header + "speed,unit,commit rate (kbps)\na,b,10,Gbps,10000000")]
    [InlineData("""{"units": "Gbps", "links": [{"source": "a", "target": "b", "capacity": 10}]}""")]
    [InlineData("""[{"from": "a", "to": "b", "properties": {"speed": {"value": 10, "unit": "Gbps"}}}]""")]
    public void What_is_sure_gets_no_warning(string text)
    {
        var read = Imports.Run(text);
        Assert.Equal("a-b 10000", read.Valid().Model.Links());
        Assert.Empty(read.Faults);
    }

    [Theory]
    [InlineData(Header + "speed,Rate limit\na,b,10G,2G", "could each be the capacity")]
    [InlineData(Header + "ifSpeed\na,b,4294967295", "export ifHighSpeed")]
    [InlineData(Header + "capacity\nkm,,Gbps\na,b,1", "file:2: a link needs a source and a target")]
    [InlineData(Header + "type\na,b,4G", "no capacity is known")]
    [InlineData("In thousands of Mbit/s\n" + Header + "capacity\na,b,10", "seems to give a multiple of a unit")]
    public void What_is_likely_wrong_is_refused(string text, string cause) => Assert.Contains(cause, Imports.Run(text).Refusal());

    [Theory]
    [InlineData("from,to,Mbps,Start date\na,b,100,2029-01-13\na,b,200,2029-05-14", "a>b 300")]
    [InlineData("from,to,Mbps\na,b,1\nb,a,16\na,b,2\na,b,4\na,b,8", "a>b 15, b>a 16")]
    [InlineData("seen,from,to,Mbps\n1/13/30 8:00,a,b,100\n1/13/30 9:00,a,b,200", "a>b 150")]
    [InlineData("To \\ From,a,b\na,0,2\nb,0,0", "b>a 2")]
    public void Demands_are_read_as_their_layout_says(string demands, string traffic) =>
        Assert.Equal(traffic, ImportDemands(demands).Valid().Model.Traffic());

    [Fact]
    public void Traffic_for_each_five_minutes_is_a_volume() =>
        Assert.Contains("is a volume of data", ImportDemands("from,to,Traffic (Mbit per 5 min)\na,b,2").Refusal());

    private static ReadResult<Imported> ImportDemands(string demands) =>
        Imports.Run(Header + "capacity\na,b,1G", Imports.Plain with { Demands = Plans.Text(demands) });
}
