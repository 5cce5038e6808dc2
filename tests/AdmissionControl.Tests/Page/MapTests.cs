using Admission.V1;
using AdmissionControl.Tests.Cli;
using AdmissionControl.Tests.RoutedApi;

namespace AdmissionControl.Tests.Page;

/// <summary>What an operator does with the map, in a real browser against a real server.</summary>
[Collection(nameof(Chromium))]
public sealed class MapTests(Chromium chromium)
{
    [Fact]
    public async Task The_map_fills_under_drive_marks_a_failed_link_and_shows_the_way_around_it()
    {
        await using var server = await TestServer.StartAsync(Plans.InFileOrder(Repository.Model("abilene")));
        await using var tab = await chromium.OpenAsync(server);
        await tab.WaitForCountAsync("#map .arrow.idle", 28);

        using (var drive = new RunningCommand("drive", "--duration", "1h", "--speed", "200", "--server", server.Caller.GrpcUrl))
        {
            await tab.WaitForCountAsync("#map .arrow.idle", 0);
            await tab.WaitForAsync("#map .arrow:is(.busy, .full)");
            Assert.Equal(0, await drive.InterruptAsync());
        }

        await tab.WaitForCountAsync("#map .arrow.idle", 28);
        await tab.ClickOnMapAsync(PageTab.Node("den"));
        await tab.ClickOnMapAsync(PageTab.Node("kan"));
        await tab.WaitForTextAsync("#path-verdict", "Would be admitted: 1 hop, 4.5 ms.");

        await server.Caller.SetLinkAsync("den-kan", up: false);
        await tab.WaitForAsync("#map .marker.down");
        await tab.WaitForCountAsync("#map .highlight.path", 4);
        Assert.Equal(["den>snv", "snv>lax", "lax>hou", "hou>kan"], await tab.NamesAsync("#map .highlight.path"));
        Assert.Equal(["den>kan", "kan>den"], await tab.NamesAsync("#map .arrow.down"));
        Assert.Equal(["link den-kan"], await tab.NamesAsync("#map .marker.down"));
        Assert.Equal(["Link den-kan is down."], await tab.TextsAsync("#trouble li"));

        await server.Caller.SetLinkAsync("den-kan", up: true);
        await tab.WaitForCountAsync("#map .down", 0);
        Assert.Equal(0, (await server.Caller.StatusAsync()).ActiveLeases);
        Assert.All(tab.Requests, address => Assert.Matches(@"^(data:|http://127\.0\.0\.1:)", address));
    }

    [Fact]
    public async Task Each_direction_has_the_band_of_its_own_pool_on_the_half_that_leaves_its_node()
    {
        await using var server = await TestServer.StartAsync(LinkCalls.Ring(capacity: 100));
        var use = new Dictionary<string, long> { ["a>c"] = 90, ["c>a"] = 49, ["a>b"] = 75, ["b>a"] = 50, ["b>c"] = 89 };
        foreach (var (pool, units) in use)
        {
            await server.DecideAsync(new DecideRequest { Path = { pool }, Bandwidth = units });
        }

        await using var tab = await chromium.OpenAsync(server);

        var arrow = await tab.PointAsync(PageTab.Arrow("a>c"));
        Assert.True(arrow.DistanceTo(await tab.PointAsync(PageTab.Node("a"))) < arrow.DistanceTo(await tab.PointAsync(PageTab.Node("c"))));
        var bands = await tab.ReadAllAsync<string>("#map .arrow", "`${e.dataset.name} ${e.classList[1]}`");
        Assert.Equal(["a>b busy", "a>c full", "b>a half", "b>c busy", "c>a light", "c>b idle"], bands.Order(StringComparer.Ordinal));
        Assert.Equal(5, (await tab.ReadAllAsync<string>("#map .arrow", "getComputedStyle(e).fill")).Distinct().Count());
    }

    [Fact]
    public async Task A_request_shows_the_price_of_each_hop_or_why_it_would_be_refused()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        await using var tab = await chromium.OpenAsync(server);
        await tab.ClickOnMapAsync(PageTab.Node("oslo"));
        await tab.ClickOnMapAsync(PageTab.Node("bergen"));
        await tab.Page.SelectAsync("#bandwidth-unit", "Gbit/s");

        await tab.TypeAsync("#bandwidth", "2.2");
        await tab.WaitForTextAsync("#path-cause", "The price is 11,000, within the reward of 22,000.");
        Assert.Equal(["oslo → voss | 10 Gbit/s | 5,500", "voss → bergen | 5 Gbit/s | 5,500"], await tab.RowsAsync("#path-hops"));

        await tab.TypeAsync("#bandwidth", "6");
        await tab.WaitForTextAsync("#path-cause", "The widest path carries 5 Gbit/s.");
        await tab.WaitForAsync("#map .marker.obstacle[data-name='pool west']");

        await tab.TypeAsync("#bandwidth", "0.0005");
        await tab.WaitForTextAsync("#path-verdict", "The bandwidth must be 1 Mbit/s, or a whole multiple of that.");
        await tab.WaitForCountAsync("#map .highlight", 0);

        await server.DecideAsync(new DecideRequest { Path = { "direct" }, Bandwidth = 1000 });
        await server.DecideAsync(new DecideRequest { Path = { "west" }, Bandwidth = 4000 });
        await tab.TypeAsync("#bandwidth", "1");
        await tab.WaitForTextAsync("#path-cause", "The price is 22,500, above the reward of 10,000.");
        Assert.Equal(["Would be refused: the room is kept for others."], await tab.TextsAsync("#path-verdict"));

        await tab.Page.SelectAsync("#service-class", "gold");
        await tab.WaitForTextAsync("#path-cause", "The price is 22,500, within the reward of 40,000.");

        await tab.TypeAsync("#bandwidth", "2");
        await tab.WaitForTextAsync("#path-cause", "There is no room for 2 Gbit/s now.");
        Assert.Contains("voss → bergen no room | 1 Gbit/s | –", await tab.RowsAsync("#path-hops"));

        await tab.Page.SelectAsync("#target", "bodo");
        await tab.WaitForTextAsync("#path-cause", "No links that are up and have capacity lead there.");
    }

    [Fact]
    public async Task A_link_lists_its_leases_by_pages_and_says_when_they_are_broken()
    {
        await using var server = await TestServer.StartAsync(LinkCalls.Ring());
        await server.Caller.GrantManyAsync(3, RoutedPlans.Request(1));
        var leaseIds = await server.Caller.GrantManyAsync(60, new DecideRequest { Path = { "a>b", "b>c" }, Bandwidth = 7, Label = "vpn" });
        await using var tab = await chromium.OpenAsync(server);

        await tab.ClickOnMapAsync(PageTab.Arrow("c>b"));
        await tab.WaitForTextAsync("#lease-count", "The first 50 leases");
        Assert.Equal(["b → c | 420 of 1,000,000 | <1%", "c → b | 0 of 1,000,000 | 0%"], await tab.RowsAsync("#link-pools"));
        await tab.Page.ClickAsync("#lease-more");
        await tab.WaitForTextAsync("#lease-count", "60 leases");
        Assert.Equal(leaseIds.Order(), (await tab.TextsAsync("#lease-list .note")).Order());

        await tab.Page.ClickAsync("#lease-list .pick");
        await tab.WaitForCountAsync("#map .highlight.lease", 2);
        Assert.Equal(["a>b", "b>c"], await tab.NamesAsync("#map .highlight.lease"));

        await server.Caller.SetLinkAsync("b-c", up: false);
        await tab.WaitForTextAsync("#lease-list li", "a → c 7, default, vpn broken");
    }

    [Fact]
    public async Task The_tooltip_follows_the_server_under_a_pointer_that_rests()
    {
        await using var server = await TestServer.StartAsync(LinkCalls.Ring(capacity: 100));
        await using var tab = await chromium.OpenAsync(server);
        await tab.ClickOnMapAsync(PageTab.Arrow("a>c"));
        await tab.WaitForTextAsync("#tooltip", "a → c: 0 of 100");

        await server.Caller.GrantAsync();

        await tab.WaitForTextAsync("#tooltip", "a → c: 1 of 100");
    }

    [Fact]
    public async Task Names_that_read_from_right_to_left_do_not_turn_a_hop_around()
    {
        const string Cairo = "القاهرة";
        const string Haifa = "חיפה";
        var plan = Fjords.Unpriced($"version: 2\npools:\n  p:\n    from: {Cairo}\n    to: {Haifa}\n    capacity: 1");
        await using var server = await TestServer.StartAsync(plan);
        await using var tab = await chromium.OpenAsync(server);

        await tab.WaitForTextAsync("#pools .note", $"\u2068{Cairo}\u2069 → \u2068{Haifa}\u2069");
    }

    [Fact]
    public async Task Names_that_look_like_markup_stay_text_everywhere()
    {
        const string Name = "<img src=x onerror=alert(1)>";
        var plan = Fjords.Unpriced($$"""
            version: 2
            unit: "{{Name}}"
            nodes: {"{{Name}}": {attributes: {"{{Name}}": "{{Name}}"} } }
            pools: {"{{Name}}": {from: "{{Name}}", to: __proto__, capacity: 10, link: "{{Name}}"} }
            classes: {"{{Name}}": {value: 1, holdingTime: 1s} }
            """);
        await using var server = await TestServer.StartAsync(plan);
        await server.DecideAsync(new DecideRequest { Source = Name, Target = "__proto__", Bandwidth = 1, Label = Name });
        await using var tab = await chromium.OpenAsync(server);

        await tab.WaitForTextAsync("#map .label", "<img src=x onerror=al…");
        await tab.ClickOnMapAsync(PageTab.Node(Name));
        await tab.WaitForTextAsync("#tooltip", $"{Name}: {Name}");
        await AssertHasNoImageAsync(tab);

        await tab.ClickOnMapAsync(PageTab.Node("__proto__"));
        await tab.WaitForTextAsync("#path-hops", $"{Name} → __proto__");
        await AssertHasNoImageAsync(tab);

        await tab.ClickOnMapAsync(PageTab.Arrow(Name));
        await server.Caller.SetLinkAsync(Name, up: false);
        await tab.WaitForTextAsync("#trouble", $"Link {Name} is down");
        await tab.WaitForTextAsync("#lease-list", $"{Name} → __proto__ 1 {Name}, {Name}, {Name}");
        await AssertHasNoImageAsync(tab);
    }

    private static async Task AssertHasNoImageAsync(PageTab tab) => Assert.Empty(await tab.TextsAsync("img, image, [onerror]"));
}
