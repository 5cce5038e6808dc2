using Admission.V1;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>The rows, each a name and a value, in which several commands describe one lease. <see cref="Table"/> escapes them.</summary>
internal static class LeaseRows
{
    /// <summary>Gives a row for everything that is known of a lease.</summary>
    public static List<string[]> Describe(ActiveLease lease, AmountFormat amounts)
    {
        List<string[]> rows =
        [
            ["lease", lease.LeaseId],
            ["label", lease.Label],
            ["holder", lease.Holder],
            ["request type", lease.RequestType],
            ["pattern", lease.Pattern],
            ["class", lease.ServiceClass],
            ["bandwidth", lease.Bandwidth == 0 ? "" : amounts.Exact.Format(lease.Bandwidth)],
            ["path", PathText.Nodes(lease.Hops)],
            .. OtherPaths(lease.ReturnHops, lease.BackupHops, lease.BackupReturnHops, lease.OldHops),
            Uses(lease.Uses, amounts),
            ["max hops", FormatIfSet(lease.MaxHops)],
            ["max latency", lease.MaxLatency is null ? "" : PathText.Latency(lease.MaxLatency)],
            ["avoids links", string.Join(", ", lease.AvoidLinks)],
            ["avoids nodes", string.Join(", ", lease.AvoidNodes)],
            ["started", $"{lease.StartTime?.ToDateTime():u}"],
            ["expires", $"{lease.ExpireTime?.ToDateTime():u}"],
            ["revision", FormatIfSet(lease.Revision)],
        ];
        if (lease.Broken)
        {
            rows.Add(Broken(lease.DownLinks));
        }

        return rows.FindAll(HasValue);
    }

    /// <summary>Gives a row for each of these paths that has hops.</summary>
    public static List<string[]> OtherPaths(
        IEnumerable<Hop> returnHops, IEnumerable<Hop> backupHops, IEnumerable<Hop> backupReturnHops, IEnumerable<Hop> oldHops)
    {
        List<string[]> rows =
        [
            ["way back", PathText.Nodes(returnHops)],
            ["backup", PathText.Nodes(backupHops)],
            ["backup's way back", PathText.Nodes(backupReturnHops)],
            ["old path", PathText.Nodes(oldHops)],
        ];
        return rows.FindAll(HasValue);
    }

    public static string[] Uses(IDictionary<string, long> uses, AmountFormat amounts) =>
        ["uses", string.Join(", ", uses.Select(use => $"{use.Key}: {amounts.Format(use.Value)}"))];

    public static string[] Broken(IEnumerable<string> downLinks) => ["broken", $"at {string.Join(", ", downLinks)}"];

    private static bool HasValue(string[] row) => row[1].Length > 0;

    private static string FormatIfSet(long number) => number == 0 ? "" : $"{number}";
}
