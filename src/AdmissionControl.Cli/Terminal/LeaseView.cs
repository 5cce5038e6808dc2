using Admission.V1;

namespace AdmissionControl.Cli;

/// <summary>Formats lists and counts of live leases.</summary>
internal static class LeaseView
{
    /// <summary>Gives a table of the leases by their ends and one of the leases of request types, if there are any of each.</summary>
    public static IEnumerable<string> FormatTable(IReadOnlyCollection<ActiveLease> leases)
    {
        if (leases.Count == 0)
        {
            return ["No leases."];
        }

        var routed = leases.Where(lease => lease.Source.Length > 0).ToList();
        var typed = leases.Where(lease => lease.Source.Length == 0).ToList();
        if (routed.Count == 0)
        {
            return FormatTyped(typed);
        }

        if (typed.Count == 0)
        {
            return FormatRouted(routed);
        }

        return [.. FormatRouted(routed), "", .. FormatTyped(typed)];
    }

    public static IEnumerable<string> FormatCounts(Dictionary<string, int> leasesByDomain)
    {
        foreach (var (domain, count) in leasesByDomain)
        {
            yield return $"{domain}: {TextFormat.Count(count, "live lease")}";
        }
    }

    private static IEnumerable<string> FormatRouted(List<ActiveLease> leases)
    {
        List<string[]> rows = [["lease", "from", "to", "bandwidth", "class", "path", "expires", "label"]];
        foreach (var lease in leases)
        {
            var path = PathText.Nodes(lease.Hops);
            var expiry = FormatExpiry(lease);
            rows.Add([lease.LeaseId, lease.Source, lease.Target, $"{lease.Bandwidth}", lease.ServiceClass, path, expiry, lease.Label]);
        }

        return Table.Format(rows, leftAligned: [0, 1, 2, 4, 5, 6, 7]);
    }

    private static IEnumerable<string> FormatTyped(List<ActiveLease> leases)
    {
        List<string[]> rows = [["lease", "request type", "pattern", "expires", "label"]];
        foreach (var lease in leases)
        {
            rows.Add([lease.LeaseId, lease.RequestType, lease.Pattern, FormatExpiry(lease), lease.Label]);
        }

        if (leases.TrueForAll(lease => lease.Label.Length == 0))
        {
            return Table.Format(rows.ConvertAll(row => row[..^1]), leftAligned: [0, 1, 2, 3]);
        }

        return Table.Format(rows, leftAligned: [0, 1, 2, 3, 4]);
    }

    private static string FormatExpiry(ActiveLease lease) => $"{lease.ExpireTime.ToDateTime():u}";
}
