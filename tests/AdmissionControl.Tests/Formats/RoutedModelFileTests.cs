using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Formats;

/// <summary>Tests what version 2 of the model file means.</summary>
public sealed class RoutedModelFileTests
{
    [Fact]
    public void The_example_of_the_contract_is_read()
    {
        var model = Read("""
            version: 2
            unit: Mbit/s
            nodes:
              oslo: {latitude: 59.9, longitude: 10.7, attributes: {dpid: "1"}}
            pools:
              oslo>bergen: {from: oslo, to: bergen, capacity: 10G, latency: 4ms, link: north-1,
                riskGroups: [duct-4], attributes: {port: "2"}}
              bergen>oslo: {from: bergen, to: oslo, capacity: 10G, latency: 4ms, link: north-1,
                riskGroups: [duct-4], attributes: {port: "7"}}
            classes:
              gold: {value: 4, share: 0.3, holdingTime: 60s, sizes: {50: 0.4, 200: 0.6}}
              bulk: {value: 1, share: 0.7, holdingTime: 5m, sizes: {500: 1}, alwaysAdmit: true}
            demands:
              - {from: oslo, to: bergen, traffic: 2156.9}
            """);

        Assert.Equal(["north-1"], model.Graph.Links);
        Assert.Equal([new GraphArc(0, 0, 1, 0, 4_000_000), new GraphArc(1, 1, 0, 0, 4_000_000)], model.Graph.Arcs);
        Assert.Equal([10_000, 10_000], model.Pools.Select(pool => pool.Capacity));
        Assert.Equal([4 * 50 * 60, 1 * 50 * 300], model.Routing.Classes.Select(serviceClass => serviceClass.RewardOf(50)));
        Assert.Equal([new RouteDemand("oslo", "bergen", 2156.9)], model.Routing.Demands);
    }

    [Fact]
    public void A_list_of_links_is_a_whole_model_with_the_defaults()
    {
        var model = Read("""
            version: 2
            pools:
              one: {from: b, to: a, capacity: 1000}
              two: {from: b, to: c, capacity: 1000, twoWay: true}
            """);

        Assert.False(model.HasForecast);
        Assert.Equal(["a-b", "b-c"], model.Graph.Links);
        Assert.Equal([new GraphArc(0, 0, 1, 0, 0), new GraphArc(1, 0, 2, 1, 0), new GraphArc(1, 2, 0, 1, 0)], model.Graph.Arcs);

        var only = Assert.Single(model.Routing.Classes);
        Assert.Equal(("default", 1.0, 1.0, 60.0, false), (only.Name, only.Value, only.Share, only.HoldingSeconds, only.AlwaysAdmit));
        Assert.Equal([5, 20, 50], only.Sizes.Select(size => size.Units));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void The_default_size_in_a_tiny_network_is_one_unit(int capacity)
    {
        var model = Read($"version: 2\npools:\n  p: {{from: a, to: b, capacity: {capacity}}}\nclasses:\n  plain:\n");
        Assert.Equal(1, Assert.Single(model.Routing.Classes[0].Sizes).Units);
    }

    [Theory]
    [InlineData("Mbit/s", "10G", 10_000)]
    [InlineData("Mbit/s", "2.5 Gbps", 2500)]
    [InlineData("Mbps", "1Tb/s", 1_000_000)]
    [InlineData("Mbit/s", "155", 155)]
    [InlineData("Mbit/s", "1e3", 1000)]
    [InlineData("kbit/s", "1.544M", 1544)]
    [InlineData("bit/s", "400g", 400_000_000_000)]
    [InlineData("Gbit/s", "40000 Mbit/s", 40)]
    [InlineData("wavelengths", "80", 80)]
    public void An_amount_is_converted_exactly_to_the_unit(string unit, string amount, long expected)
    {
        var model = Read($$"""
            version: 2
            unit: {{unit}}
            pools:
              p: {from: a, to: b, capacity: {{amount}} }
            classes:
              all: {sizes: { {{amount}}: 1 } }
            demands:
              - {from: a, to: b, traffic: {{amount}} }
            """);

        Assert.Equal(expected, model.Pools[0].Capacity);
        Assert.Equal(expected, model.Routing.Classes[0].Sizes[0].Units);
        Assert.Equal(expected, model.Routing.Demands[0].Traffic);
    }

    [Fact]
    public void A_file_of_version_2_that_uses_nothing_new_is_written_as_version_1()
    {
        var text = File.ReadAllText(Repository.Fixture("v1/model.yaml"));
        var written = ModelFile.Write(Read(text.Replace("version: 1", "version: 2", StringComparison.Ordinal)));

        Assert.StartsWith("version: 1\n", Encoding.UTF8.GetString(written));
        Assert.Equal(ModelFile.Write(Read(text)), written);
    }

    private static Model Read(string text) => ModelFile.Read(Plans.Text(text)).Valid();
}
