using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Storage;
using Verdict = AdmissionControl.Core.Verdict;

namespace AdmissionControl.Tests.Operating;

public sealed class OperatorTests : IAsyncLifetime
{
    // "gold" reserves on the left; "bulk" keeps one unit of headroom on the right.
    private static readonly Plan TwoLinks = new(
        new Model(
            [new Pool("left", 2), new Pool("right", 3)],
            [
                new RequestType("gold", 1, 1, 5, [new Pattern("l", [new(0, 1)], 1)]),
                new RequestType("bulk", 4, 1, 1, [new Pattern("l", [new(0, 1)], 1), new Pattern("r", [new(1, 1)], 1)]),
            ]),
        [new(0, 0) { Reserves = true }, new(1, 1) { Index = 2.5 }, new(1, 2) { Headroom = [new(1, 1)] }]);

    private readonly TempDirectory _directory = new();
    private readonly TestClock _clock = new();
    private TestServer _server = null!;

    public async ValueTask InitializeAsync() =>
        _server = await TestServer.StartAsync(TwoLinks, new() { Storage = new SqliteStorage(_directory["data"]), Time = _clock });

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _directory.Dispose();
    }

    [Fact]
    public async Task A_capacity_holds_at_once_through_swaps_and_restarts_until_it_is_cleared()
    {
        var gold = await _server.Caller.DecideAsync("gold");
        await _server.Caller.DecideAsync("bulk");
        var down = (await RunAsync("capacity", "left", "0", "--json")).Json;
        Assert.Equal([gold.LeaseId], down["leases"]!.AsArray().Select(lease => (string?)lease!["leaseId"]));
        Assert.Contains(_server.Log, line => line.Contains("The capacity of \"left\" was set to 0 by anyone"));
        Assert.False((await _server.Caller.DecideAsync("gold")).Admitted);

        await _server.Caller.ApplyAsync(Plans.Link(1));
        await _server.Caller.ApplyAsync(TwoLinks);
        await RestartAsync();
        Assert.Equal(
            new PoolStatus { Name = "left", Capacity = 0, Used = 1, Overridden = true }, (await _server.Caller.StatusAsync()).Pools[0]);

        (await RunAsync("capacity", "left", "--clear")).Succeeded();
        await RestartAsync();
        Assert.True((await _server.Caller.DecideAsync("gold")).Admitted);
        (await RunAsync("capacity", "lefd", "0")).AssertFailed(2, "did you mean \"left\"?");
    }

    [Fact]
    public async Task Leases_are_listed_in_pages_and_revoked_by_filter()
    {
        await _server.Caller.ApplyAsync(
            TwoLinks with { Model = TwoLinks.Model.WithCapacities(new Dictionary<string, long> { ["right"] = 99 }) });
        var bulk = await Task.WhenAll(Enumerable.Range(0, 11).Select(_ => _server.Caller.DecideAsync("bulk")));
        var gold = await _server.Caller.DecideAsync("gold");
        List<ListLeasesResponse> pages = [];
        do
        {
            var request = new ListLeasesRequest { Pool = "right", PageSize = 5, PageToken = pages.LastOrDefault()?.NextPageToken ?? "" };
            pages.Add(await _server.Caller.Operator.ListLeasesAsync(request, cancellationToken: Eventually.Cancel));
        }
        while (pages[^1].NextPageToken.Length > 0);

        Assert.Equal([5, 5], pages.Select(page => page.Leases.Count));
        Assert.Equal(
            bulk.Where(lease => lease.Pattern == "r").Select(lease => lease.LeaseId).Order(),
            pages.SelectMany(page => page.Leases).Select(lease => lease.LeaseId).Order());
        (await RunAsync("revoke")).AssertFailed(2, "give either lease ids");
        Assert.Equal("Revoked 1 lease.\n", (await RunAsync("revoke", "--pool", "left", "--type", "bulk")).Out);
        Assert.Contains(gold.LeaseId, (await RunAsync("leases", "--pool", "left")).Out);
        Assert.Equal("Revoked 1 lease.\n", (await RunAsync("revoke", gold.LeaseId, "unknown")).Out);
        await RestartAsync();
        Assert.Equal(
            (false, 10), ((await _server.Caller.RenewAsync(gold.LeaseId)).Renewed, (await _server.Caller.StatusAsync()).ActiveLeases));
    }

    [Fact]
    public async Task Explain_names_what_stops_each_pattern_and_takes_nothing()
    {
        await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => _server.Caller.DecideAsync("bulk")));
        Assert.Equal(
            """
            Plan version 1 would block it: kept for others

            rank  pattern  index  leases  verdict
               2  l          2.5       1  reserved: left has 1 free, it needs 1, and higher entries keep 1 for gold
               3  r                    2  headroom: right has 1 free, it needs 1 and must leave 1

            """,
            (await RunAsync("explain", "bulk")).Out);
        Assert.Contains("\"verdict\":\"VERDICT_CHOSEN\"", await _server.Caller.GetAsync("/v1/explain?requestType=gold"));
        Assert.True((await _server.Caller.DecideAsync("gold")).Admitted);
        Assert.Contains("full: left has 0 free", (await RunAsync("explain", "gold")).Out);
    }

    [Fact]
    public void Explain_chooses_as_the_decision_rule_does()
    {
        HashSet<Verdict> verdicts = [];
        for (var seed = 0; seed < 500; seed++)
        {
            var random = new Random(seed);
            var plan = Plans.RandomPlan(random);
            var rule = new DecisionRule(plan);
            var occupancy = new Occupancy(plan.Model);
            for (var step = 0; step < 15; step++)
            {
                var type = random.Next(plan.Model.RequestTypes.Length);
                var pattern = rule.Choose(type, occupancy);
                var candidates = Explanation.Of(plan, type, occupancy);
                Assert.Equal(pattern, candidates.SingleOrDefault(candidate => candidate.Verdict == Verdict.Chosen)?.Pattern ?? -1);
                verdicts.UnionWith(candidates.Select(candidate => candidate.Verdict));
                if (pattern >= 0)
                {
                    occupancy.Take(pattern);
                }
            }
        }

        Assert.Equal(Enum.GetValues<Verdict>(), verdicts.Order());
    }

    [Fact]
    public async Task A_dry_run_predicts_and_a_rollback_returns()
    {
        await _server.Caller.DecideAsync("gold");
        var closed = TwoLinks with { Model = TwoLinks.Model.WithCapacities(new Dictionary<string, long> { ["left"] = 0 }) };
        var path = _directory.Write("closed.json", PlanFile.Write(closed));
        var preview = (await RunAsync("apply", path, "--dry-run", "--json")).Json;
        Assert.Equal(
            ["Pools changed (1): left (2 to 0)", "Pools that would be over their capacity, and drain (1): left (1 in use)"],
            preview["changes"]!.AsArray().Select(line => (string?)line));

        // Only bulk is left, on two units: Erlang's formula blocks 8 in 13 of its 4 a second.
        Assert.Equal(4 * 5 / 13.0, (double)preview["new"]!["mean"]!, 0.02);
        Assert.InRange((double)preview["old"]!["mean"]!, 4, 7);

        (await RunAsync("rollback")).AssertFailed(2, "no earlier plan");
        (await RunAsync("apply", path)).Succeeded();
        await RestartAsync();
        Assert.Equal("Plan version 3, a copy of version 1, is serving.\n", (await RunAsync("rollback")).Out);
        Assert.Equal(2, (await _server.Caller.StatusAsync()).Pools[0].Capacity);
        Assert.Equal([3, 2, 1], (await RunAsync("rollback", "--list", "--json")).Json.AsArray().Select(plan => (int)plan!["version"]!));
        (await RunAsync("rollback", "9")).AssertFailed(2, "the versions kept are 1 to 3");
    }

    private Task<CommandRun> RunAsync(params string[] args) => CommandRun.OfAsync([.. args, "--server", _server.Caller.GrpcUrl]);

    private async Task RestartAsync()
    {
        await _server.DisposeAsync();
        await InitializeAsync();
    }
}
