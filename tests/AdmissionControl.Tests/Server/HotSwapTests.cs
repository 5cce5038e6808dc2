using System.Collections.Concurrent;
using Admission.V1;
using AdmissionControl.Core;
using Google.Protobuf;
using Google.Rpc;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

public sealed class HotSwapTests
{
    private const int Capacity = 40;

    [Fact]
    public async Task Sixty_four_clients_never_pass_a_capacity_while_plans_swap()
    {
        // Odd and even versions share one pool, and differ in the other, in the pattern's name and in its units.
        Plan[] plans = [CreatePlan("even", 3), CreatePlan("odd", 2)];
        await using var server = await TestServer.StartAsync(plans[1]);
        var held = new ConcurrentDictionary<string, long>();
        var swaps = 0;
        var admitted = 0;
        var blocked = 0;

        var clients = Task.WhenAll(Enumerable.Range(0, 64).Select(_ => Task.Run(CallAsync)));
        while (!clients.IsCompleted)
        {
            await server.Caller.ApplyAsync(plans[swaps % 2]);
            Interlocked.Increment(ref swaps);
            Assert.All((await server.Caller.StatusAsync()).Pools, pool => Assert.InRange(pool.Used, 0, Capacity));
        }

        await clients;
        var status = await server.Caller.StatusAsync();
        Assert.Equal([0, 0, 0], [status.ActiveLeases, .. status.Pools.Select(pool => pool.Used)]);

        // A client counts a lease only while it surely holds it, so any excess that it sees is real.
        async Task CallAsync()
        {
            while (Volatile.Read(ref swaps) < 40 || Volatile.Read(ref admitted) < 2000 || Volatile.Read(ref blocked) == 0)
            {
                var lease = await server.Caller.DecideAsync();
                Interlocked.Increment(ref lease.Admitted ? ref admitted : ref blocked);
                if (lease.Admitted)
                {
                    Assert.Equal(lease.PlanVersion % 2 == 0 ? "even" : "odd", lease.Pattern);
                    Assert.All(lease.Uses, use => Assert.InRange(Hold(use.Key, use.Value), 0, Capacity));
                    Assert.True((await server.Caller.RenewAsync(lease.LeaseId)).Renewed);
                    Assert.All(lease.Uses, use => Assert.InRange(Hold(use.Key, -use.Value), 0, Capacity));
                    Assert.True(await server.Caller.ReleaseAsync(lease.LeaseId));
                }
            }
        }

        long Hold(string pool, long units) => held.AddOrUpdate(pool, units, (_, before) => before + units);
    }

    [Fact]
    public async Task A_bad_plan_is_refused_with_all_its_faults_and_the_old_one_goes_on()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var bad = (await server.Caller.GetAsync("/v1/plan")).Replace("capacity", "capacty", StringComparison.Ordinal)
            .Replace("\"reward\": 1", "\"reward\": -1", StringComparison.Ordinal);

        var error = await Assert.ThrowsAsync<RpcException>(
            () => server.Caller.ApplyAsync(new ApplyPlanRequest { Plan = ByteString.CopyFromUtf8(bad) }));

        Assert.Equal(
            ["plan.model.pools.link.capacty", "plan.model.requestTypes.flow.reward"],
            error.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations.Select(violation => violation.Field));
        Assert.Equal(1, (await server.Caller.DecideAsync()).PlanVersion);
    }

    [Fact]
    public async Task A_plan_past_the_default_message_limit_of_gRPC_goes_in_and_comes_back()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var large = ByteString.CopyFromUtf8((await server.Caller.GetAsync("/v1/plan")).PadRight(5 << 20));
        Assert.Equal(2, await server.Caller.ApplyAsync(new ApplyPlanRequest { Plan = large }));
        Assert.Equal(large, (await server.Caller.Operator.GetPlanAsync(new(), cancellationToken: Eventually.Cancel)).Plan);
    }

    /// <summary>Creates a plan whose one pattern has this name, and takes units from a pool of the same name and from "shared".</summary>
    private static Plan CreatePlan(string name, long units)
    {
        Pool[] pools = [new(name, Capacity), new("shared", Capacity)];
        var pattern = new Pattern(name, [new(0, units), new(1, units)], HoldingSeconds: 1);
        var flow = new RequestType("flow", ArrivalRate: 1, HoldingSeconds: 1, Reward: 1, [pattern]);
        return Plans.InFileOrder(new Model(pools, [flow]));
    }
}
