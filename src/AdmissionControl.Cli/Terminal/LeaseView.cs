using Admission.V1;

namespace AdmissionControl.Cli;

/// <summary>Formats lists and counts of live leases.</summary>
internal static class LeaseView
{
    public static IEnumerable<string> FormatTable(IReadOnlyCollection<ActiveLease> leases)
    {
        if (leases.Count == 0)
        {
            return ["No leases."];
        }

        List<string[]> rows = [["lease", "request type", "pattern", "expires"]];
        foreach (var lease in leases)
        {
            rows.Add([lease.LeaseId, lease.RequestType, lease.Pattern, $"{lease.ExpireTime.ToDateTime():u}"]);
        }

        return Table.Format(rows, leftAligned: [0, 1, 2, 3]);
    }

    public static IEnumerable<string> FormatCounts(Dictionary<string, int> leasesByDomain)
    {
        foreach (var (domain, count) in leasesByDomain)
        {
            yield return $"{domain}: {TextFormat.Count(count, "live lease")}";
        }
    }
}
