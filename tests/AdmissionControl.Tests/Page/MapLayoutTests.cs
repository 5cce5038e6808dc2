using System.Text;
using AdmissionControl.Tests.RoutedApi;

namespace AdmissionControl.Tests.Page;

/// <summary>Where the map puts nodes and links.</summary>
[Collection(nameof(Chromium))]
public sealed class MapLayoutTests(Chromium chromium)
{
    // Two routers share a city, one node has no coordinates, and two cables cross the 180th meridian side by side.
    private const string Pacific = """
        version: 2
        nodes:
          tokyo: {latitude: 35.7, longitude: 139.7}
          tokyo-2: {latitude: 35.7, longitude: 139.7}
          sydney: {latitude: -33.9, longitude: 151.2}
          seattle: {latitude: 47.6, longitude: -122.3}
        pools:
          north: {from: tokyo, to: seattle, capacity: 10, twoWay: true, link: north}
          south: {from: seattle, to: tokyo, capacity: 10, twoWay: true, link: south}
          metro: {from: tokyo, to: tokyo-2, capacity: 10, twoWay: true}
          upper: {from: tokyo-2, to: guam, capacity: 10, twoWay: true}
          lower: {from: guam, to: sydney, capacity: 10, twoWay: true}
        """;

    [Fact]
    public async Task Nodes_lie_by_their_coordinates_and_nothing_hides_another()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Pacific));
        await using var tab = await chromium.OpenAsync(server);

        var tokyo = await tab.PointAsync(PageTab.Node("tokyo"));
        var guam = await tab.PointAsync(PageTab.Node("guam"));
        var sydney = await tab.PointAsync(PageTab.Node("sydney"));
        var seattle = await tab.PointAsync(PageTab.Node("seattle"));
        Assert.True(seattle.X > sydney.X && seattle.Y < tokyo.Y);
        Assert.InRange(guam.Y, tokyo.Y + 50, sydney.Y - 50);
        Assert.True(tokyo.DistanceTo(await tab.PointAsync(PageTab.Node("tokyo-2"))) > 20);
        Assert.Equal(["guam"], await tab.NamesAsync("#map .node.estimated"));

        foreach (var link in new[] { "north", "south" })
        {
            await tab.ClickOnMapAsync(PageTab.Arrow(link));
            await tab.WaitForTextAsync("#link-name", $"Link {link}");
        }
    }

    [Fact]
    public async Task A_link_bends_around_a_node_that_is_in_its_way()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced("""
            version: 2
            nodes:
              a: {latitude: 0, longitude: 0}
              b: {latitude: 0, longitude: 1}
              c: {latitude: 0, longitude: 2}
              d: {latitude: 0, longitude: 3}
            pools:
              a>d: {from: a, to: d, capacity: 10}
              d>a: {from: d, to: a, capacity: 10}
              a>b: {from: a, to: b, capacity: 10}
              b>c: {from: b, to: c, capacity: 10}
              a>c: {from: a, to: c, capacity: 10}
              c>a: {from: c, to: a, capacity: 10}
            """));
        await server.Caller.SetLinkAsync("a-c", up: false);
        await using var tab = await chromium.OpenAsync(server);

        var marker = await tab.PointAsync("#map .marker.down");
        Assert.True(marker.DistanceTo(await tab.PointAsync(PageTab.Node("b"))) > 40);
        foreach (var (pool, link) in new[] { ("a>c", "a-c"), ("a>b", "a-b"), ("a>d", "a-d"), ("c>a", "a-c"), ("b>c", "b-c") })
        {
            await tab.ClickOnMapAsync(PageTab.Arrow(pool));
            await tab.WaitForTextAsync("#link-name", $"Link {link}");
        }
    }

    [Fact]
    public async Task A_large_network_with_no_coordinates_is_unfolded_and_its_failed_link_is_one_click_away()
    {
        const int Columns = 29;
        const int Rows = 26;
        var plan = Fjords.Unpriced(WriteGrid(Columns, Rows));
        await using var server = await TestServer.StartAsync(plan);
        await server.Caller.SetLinkAsync("3.3-3.4", up: false);
        await using var tab = await chromium.OpenAsync(server);
        await tab.WaitForCountAsync("#map .node", Columns * Rows);

        // In a grid that is folded over itself, some nodes lie much closer together than the ends of a link.
        var points = await tab.PointsAsync("#map .node");
        var nearest = points.Index().Min(first => points.Skip(first.Index + 1).Select(first.Item.DistanceTo).DefaultIfEmpty(1e9).Min());
        var linkLength = await MeasureFailedLinkAsync(tab);
        Assert.True(nearest > linkLength / 3, $"two nodes are {nearest} apart, and a link is {linkLength} long");

        await tab.Page.ClickAsync("#trouble .pick");
        await tab.WaitForTextAsync("#link-name", "Link 3.3-3.4");
        await Eventually.TrueAsync(async () => await MeasureFailedLinkAsync(tab) > 60);

        // A new plan for the same network leaves the view where the operator put it.
        var zoomed = await tab.PointAsync(PageTab.Node("3.3"));
        await server.Caller.ApplyAsync(plan with { Method = "again" });
        await tab.WaitForTextAsync("#plan", "Plan version 2");
        Assert.Equal(zoomed, await tab.PointAsync(PageTab.Node("3.3")));
        Assert.True(await tab.IsVisibleAsync("#link-panel"));
    }

    private static async Task<double> MeasureFailedLinkAsync(PageTab tab)
    {
        var ends = await tab.PointsAsync($"{PageTab.Node("3.3")}, {PageTab.Node("3.4")}");
        return ends[0].DistanceTo(ends[1]);
    }

    /// <summary>The pools are in a seeded random order, so that the layout cannot lean on it.</summary>
    private static string WriteGrid(int columns, int rows)
    {
        List<(string From, string To)> links = [];
        for (var column = 0; column < columns; column++)
        {
            for (var row = 0; row < rows; row++)
            {
                if (row + 1 < rows)
                {
                    links.Add(($"{column}.{row}", $"{column}.{row + 1}"));
                }

                if (column + 1 < columns)
                {
                    links.Add(($"{column}.{row}", $"{column + 1}.{row}"));
                }
            }
        }

        var random = new Random(17);
        var model = new StringBuilder("version: 2\npools:\n");
        foreach (var (from, to) in links.OrderBy(_ => random.Next()))
        {
            var pool = $"  \"{from}>{to}\": {{from: \"{from}\", to: \"{to}\", capacity: 10, twoWay: true}}";
            model.AppendLine(pool);
        }

        return model.ToString();
    }
}
