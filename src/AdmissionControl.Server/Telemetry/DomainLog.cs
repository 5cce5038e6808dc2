using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Telemetry;

/// <summary>Writes the <see cref="LogMessages"/> about one domain, with the domain's name filled in.</summary>
internal sealed class DomainLog(ILogger logger, string domain)
{
    public void PlanApplied(long version, string source, string caller) => logger.PlanApplied(domain, version, source, caller);

    public void PlanRefused(string source, string caller) => logger.PlanRefused(domain, source, caller);

    public void FileFault(string fault) => logger.FileFault(domain, fault);

    public void Recovered(int leases, string store, int graced) => logger.Recovered(domain, leases, store, graced);

    public void StoreFailed(string cause) => logger.StoreFailed(domain, cause);

    public void ChangeInDoubt(string change, string caller) => logger.ChangeInDoubt(domain, change, caller);

    public void CapacitySet(string pool, string capacity, string caller) => logger.CapacitySet(domain, pool, capacity, caller);

    public void LinkStateSet(string element, string state, string caller) => logger.LinkStateSet(domain, element, state, caller);

    public void Revoked(long leases, string which, string caller) => logger.Revoked(domain, leases, which, caller);

    public void FileWaits(string source) => logger.FileWaits(domain, source);

    public void StoppedLeading() => logger.StoppedLeading(domain);

    public void Graced(int leases) => logger.Graced(domain, leases);

    public void StoreWentBack(string store, long lastEntry) => logger.StoreWentBack(domain, store, lastEntry);
}
