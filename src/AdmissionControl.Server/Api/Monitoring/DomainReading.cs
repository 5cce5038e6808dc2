using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;

namespace AdmissionControl.Server.Api.Monitoring;

/// <summary>What one scrape read from a domain's ledger, at one instant.</summary>
/// <param name="Traffic">Null unless this server leads the domain.</param>
internal sealed record DomainReading(Domain Domain, TrafficStatus? Traffic)
{
    /// <summary>Whether a link or a node is down, or a pool is draining.</summary>
    public bool HasTrouble =>
        Traffic?.Status is { } status && (status.DownElements.Length > 0 || status.Pools.Any(pool => pool.IsDraining));

    /// <param name="stopCounting">Once it is cancelled, the reading goes without a count of broken leases that is not known yet.</param>
    public static async Task<DomainReading> TakeAsync(Domain domain, CancellationToken stopCounting)
    {
        var traffic = Capture(domain.DurableLedger);
        while (traffic is { Status.BrokenLeases: null } && !stopCounting.IsCancellationRequested)
        {
            await BrokenLeaseScan.RunAsync(domain.ScanPacer, stopCounting);
            traffic = Capture(domain.DurableLedger);
        }

        return new DomainReading(domain, traffic);
    }

    private static TrafficStatus? Capture(DurableLedger ledger)
    {
        ledger.ExpireDueLeases();
        return ledger.RunWithoutWaiting(TrafficStatus.Capture);
    }
}
