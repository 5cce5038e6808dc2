using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Tests.Replicas;
using Google.Protobuf;

namespace AdmissionControl.Tests.Faults;

/// <summary>Runs clients against real replicas and etcd while faults are injected, and checks everything that they were told.</summary>
[Collection(nameof(Etcd))]
public sealed class FaultTests
{
    // A replica that takes over continues the time from the last entry, which it may have read this much later than it was written.
    private static readonly TimeSpan MaxTakeoverLag = TimeSpan.FromSeconds(1);

    [Fact]
    public async Task No_fault_overbooks_loses_a_lease_or_breaks_its_ttl_or_grace()
    {
        using var deployment = new Deployment(BusyClients.Capacity);
        using var gate = new TrafficGate();
        using var clients = new BusyClients(deployment, gate);
        var lifetimes = new Lifetimes(Deployment.Grace);
        var probes = new LeaseProbes(deployment, gate, lifetimes);
        var kinds = new FaultInjector(deployment, clients, gate, lifetimes).Faults;
        var faults = Repository.Rounds("ADMISSION_FAULTS", kinds.Count);
        await deployment.StartAsync();
        await CreateDomainsAsync(deployment, [.. LeaseProbes.Domains, FaultInjector.RestoredDomain]);

        clients.Start();
        for (var fault = 0; fault < faults; fault++)
        {
            await clients.WaitForProgressAsync();
            await probes.TakeAsync();
            lifetimes.AllowLonger(Lifetimes.Now, MaxTakeoverLag);
            await kinds[fault % kinds.Count]();
            AssertNone(clients.History.Violations([]).Where(violation => !violation.StartsWith("lost", StringComparison.Ordinal)));
            AssertNone(lifetimes.Violations());
        }

        await clients.WaitForProgressAsync();
        await clients.StopAsync();
        await probes.WaitUntilAllEndedAsync();
        var live = await deployment.CallAsync((caller, options) => caller.Operator.ListLeasesAsync(new ListLeasesRequest(), options));
        AssertNone(clients.History.Violations(live.Leases.Select(lease => lease.LeaseId)));
        AssertNone(lifetimes.Violations());
        Assert.NotEqual(0, lifetimes.CountOwedAGrace());
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{faults} faults: {clients.History.Grants} grants, {live.Leases.Count} held at the end; "
            + $"{lifetimes.Count} leases watched until they ended, of which {lifetimes.CountOwedAGrace()} were owed a grace");
    }

    private static void AssertNone(IEnumerable<string> violations)
    {
        var report = string.Join('\n', violations);
        Assert.True(report.Length == 0, report);
    }

    private static async Task CreateDomainsAsync(Deployment deployment, List<string> domains)
    {
        var plan = ByteString.CopyFrom(PlanFile.Write(Plans.Link(1000)));
        await Task.WhenAll(domains.Select(domain =>
        {
            var request = new ApplyPlanRequest { Plan = plan, Domain = domain };
            return deployment.CallAsync((caller, options) => caller.Operator.ApplyPlanAsync(request, options));
        }));

        // Until a replica has heard of a new domain it answers NOT_FOUND, which clients do not retry.
        for (var replica = 0; replica < Deployment.Size; replica++)
        {
            var caller = deployment[replica].Caller;
            await Eventually.TrueAsync(async () =>
            {
                // The status lists the default domain too.
                var status = await Eventually.AnswerAsync(caller.StatusAsync);
                return status.Domains.Count > domains.Count;
            });
        }
    }
}
