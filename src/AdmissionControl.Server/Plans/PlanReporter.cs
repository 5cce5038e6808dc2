using AdmissionControl.Formats;
using AdmissionControl.Server.Telemetry;

namespace AdmissionControl.Server.Plans;

/// <summary>Logs and counts the plans that a domain applies or refuses.</summary>
internal sealed class PlanReporter(DomainMetrics metrics, DomainLog log)
{
    private const int MaxFaultsLogged = 20;

    public void ReportApplied(ServingPlan plan, List<string> warnings)
    {
        metrics.CountAppliedPlan();
        log.PlanApplied(plan.Version, SafeText.Escape(plan.Info.Source), plan.Info.AppliedBy);
        foreach (var warning in warnings.Take(MaxFaultsLogged))
        {
            log.FileFault(warning);
        }
    }

    public void ReportRefused(string fileName, string offeredBy, IReadOnlyList<Fault> faults)
    {
        metrics.CountRefusedPlan();
        log.PlanRefused(SafeText.Escape(fileName), offeredBy);
        foreach (var fault in faults.Take(MaxFaultsLogged))
        {
            log.FileFault(fault.ToString());
        }
    }

    /// <summary>The store failed while the plan was written, so the plan may or may not be there.</summary>
    public void ReportInDoubt(int version, string appliedBy) => log.ChangeInDoubt($"plan version {version}", appliedBy);

    /// <summary>A standby has a file that differs from the one last applied.</summary>
    public void ReportFileWaiting(FileId file) => log.FileWaits(SafeText.Escape(file.Path));
}
