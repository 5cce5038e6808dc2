using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Tests.Modifying;
using AdmissionControl.Tests.RoutedApi;

namespace AdmissionControl.Tests.Operating;

/// <summary>
/// Makes random calls to a server of <see cref="LinkCalls.Ring"/>, and keeps its own account of what is down and of the link that each
/// pool is on. From that and the leases' paths it counts the broken leases, without the ledger's rule.
/// </summary>
internal sealed class RandomFailures(Random random)
{
    private static readonly Plan Ring = LinkCalls.Ring();

    private readonly HashSet<string> _downLinks = [];
    private readonly List<DecideResponse> _granted = [];
    private Model _model = Ring.Model;
    private bool _isNodeBDown;

    public Task ActAsync(TestServer server) => random.Next(100) switch
    {
        < 40 => GrantAsync(server),
        < 58 => SetLinkAsync(server, random.Pick("direct", "a-b", "b-c"), isUp: random.Next(3) > 0),
        < 62 => SetNodeAsync(server, isUp: random.Next(3) > 0),
        < 68 => SwapAsync(server),
        < 73 => PassTimeAsync(server),
        _ => ChangeALeaseAsync(server),
    };

    public async Task BreakALeaseAsync(TestServer server)
    {
        await ApplyAsync(server, Ring.Model);
        await SetLinkAsync(server, "direct", isUp: true);
        await server.Caller.GrantAsync();
        await SetLinkAsync(server, "direct", isUp: false);
    }

    public async Task<int> CountBrokenAsync(TestServer server)
    {
        var downPools = _model.Pools.Where(pool => IsDown(pool.Ends!)).Select(pool => pool.Name).ToHashSet();
        var listed = await server.Caller.Operator.ListLeasesAsync(new() { PageSize = 1000 }, cancellationToken: Eventually.Cancel);
        return listed.Leases.Count(lease => PresentHopsOf(lease).Any(hop => downPools.Contains(hop.Pool)));
    }

    private static IEnumerable<Hop> PresentHopsOf(ActiveLease lease) =>
        [.. lease.Hops, .. lease.BackupHops, .. lease.ReturnHops, .. lease.BackupReturnHops];

    private static Task PassTimeAsync(TestServer server)
    {
        server.Clock.AdvanceSeconds(100);
        return Task.CompletedTask;
    }

    private bool IsDown(PoolEnds ends) => _downLinks.Contains(ends.Link) || (_isNodeBDown && (ends.From == "b" || ends.To == "b"));

    private async Task GrantAsync(TestServer server)
    {
        var request = new DecideRequest { RequestType = "flow" };
        if (random.Next(4) > 0)
        {
            request = RoutedPlans.Request(bandwidth: 5);
            request.Backup = random.Next(3) == 0;
            request.Bidirectional = random.Next(3) == 0;
        }

        var answer = await server.DecideAsync(request);
        if (answer.Admitted)
        {
            _granted.Add(answer);
        }
    }

    private async Task ChangeALeaseAsync(TestServer server)
    {
        var listed = await server.Caller.Operator.ListLeasesAsync(new() { PageSize = 1000 }, cancellationToken: Eventually.Cancel);
        var live = _granted.FindAll(grant => listed.Leases.Any(lease => lease.LeaseId == grant.LeaseId));
        if (live.Count == 0)
        {
            return;
        }

        var chosen = random.Pick([.. live]);
        var isRouted = chosen.Pattern.Length == 0;
        await (random.Next(6) switch
        {
            0 => server.Caller.ReleaseAsync(chosen.LeaseId),
            1 => server.Caller.RevokeAsync(chosen.LeaseId),
            2 when isRouted => server.ModifyAsync(chosen, new ModifyRequest { Bandwidth = 1 }),
            _ => server.ModifyAsync(chosen, new ModifyRequest { KeepOld = random.Next(2) == 0 }),
        });
    }

    private async Task SetLinkAsync(TestServer server, string link, bool isUp)
    {
        await server.Caller.SetLinkAsync(link, isUp);
        _downLinks.Remove(link);
        if (!isUp)
        {
            _downLinks.Add(link);
        }
    }

    private async Task SetNodeAsync(TestServer server, bool isUp)
    {
        await server.Caller.SetNodeAsync("b", isUp);
        _isNodeBDown = !isUp;
    }

    /// <summary>Two links may trade names, which breaks or mends leases although no state changes.</summary>
    private Task SwapAsync(TestServer server)
    {
        var names = random.Next(2) == 0 ? new Dictionary<string, string> { ["direct"] = "a-b", ["a-b"] = "direct" } : [];
        var pools = Ring.Model.Pools.Select(
            pool => pool with { Ends = pool.Ends! with { Link = names.GetValueOrDefault(pool.Ends.Link, pool.Ends.Link) } });
        return ApplyAsync(server, Ring.Model.WithPools(pools));
    }

    private async Task ApplyAsync(TestServer server, Model model)
    {
        await server.Caller.ApplyAsync(Ring with { Model = model });
        _model = model;
    }
}
