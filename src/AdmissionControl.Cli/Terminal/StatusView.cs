using Admission.V1;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Formats a server's status: any trouble first, then its plan, leases and overrides, and then a bar for each pool.</summary>
internal static class StatusView
{
    private const int MaxFaultsShown = 5;
    private const int MaxPoolsNamed = 5;

    // Even the shortest screen gets a row for one pool and a row that counts the others.
    private const int MinPoolRows = 2;

    /// <summary>Formats the status. If the pools do not all fit in <paramref name="maxLines"/>, the emptiest are left out.</summary>
    public static List<string> Format(GetStatusResponse status, int maxLines = int.MaxValue)
    {
        var amounts = new AmountFormat(status.Unit);
        var lines = DescribeTrouble(status).ConvertAll(SafeText.Escape);
        if (lines.Count > 0)
        {
            lines.Add("");
        }

        lines.Add(DescribePlan(status));
        lines.Add(DescribeLeases(status));
        if (DescribeGraph(status) is { } graph)
        {
            lines.Add(graph);
        }

        if (status.Domains.Count > 1)
        {
            lines.Add($"Domain {status.Domain}, of: {string.Join(", ", status.Domains)}");
        }

        // Overrides may fill at most a quarter of the screen.
        var maxOverrides = maxLines / 4;
        lines.AddRange(status.Overrides.Take(maxOverrides).Select(item => DescribeOverride(item, amounts.Exact)));
        lines.Add("");

        // The table's heading takes one of the remaining lines.
        var maxPoolRows = Math.Max(MinPoolRows, maxLines - lines.Count - 1);
        lines.AddRange(PoolTable.Format(status.Pools, amounts, maxPoolRows));
        return lines;
    }

    private static List<string> DescribeTrouble(GetStatusResponse status)
    {
        List<string> lines = [];
        if (status.DownLinks.Count > 0)
        {
            lines.Add($"Links down: {string.Join(", ", status.DownLinks)}");
        }

        if (status.DownNodes.Count > 0)
        {
            lines.Add($"Nodes down: {string.Join(", ", status.DownNodes)}");
        }

        if (status.Pools.Any(pool => pool.Down && pool.Used > 0))
        {
            lines.Add("Leases still use what is down; \"admission leases --broken\" lists those that must move");
        }

        var draining = status.Pools.Where(PoolTable.IsDraining).Select(pool => pool.Name).ToList();
        if (draining.Count > 0)
        {
            lines.Add($"Pools over their capacity, and draining: {ImportNotes.FormatList(draining, MaxPoolsNamed)}");
        }

        lines.AddRange(status.PlanFileFaults.Take(MaxFaultsShown).Select(fault => $"Plan file refused: {fault}"));
        return lines;
    }

    private static string DescribePlan(GetStatusResponse status)
    {
        var plan = $"Plan version {status.PlanVersion}";
        if (status.PlanMethod.Length > 0)
        {
            plan += $" ({status.PlanMethod})";
        }

        return SafeText.Escape($"{plan} from {status.PlanSource}, since {status.PlanApplyTime.ToDateTime():u}");
    }

    private static string DescribeLeases(GetStatusResponse status)
    {
        var text = TextFormat.Count(status.ActiveLeases, "active lease");
        if (status.Leader.Length > 0)
        {
            text += SafeText.Escape($", led by {status.Leader}");
        }

        return text;
    }

    /// <returns>Null if no pool has ends.</returns>
    private static string? DescribeGraph(GetStatusResponse status)
    {
        var pools = status.Pools.Where(pool => pool.Link.Length > 0).ToList();
        if (pools.Count == 0)
        {
            return null;
        }

        var nodeCount = pools.Select(pool => pool.From).Union(pools.Select(pool => pool.To)).Count();
        var linkCount = pools.DistinctBy(pool => pool.Link).Count();
        var text = $"{TextFormat.Count(nodeCount, "node")} and {TextFormat.Count(linkCount, "link")}";
        if (status.Unit.Length > 0)
        {
            text += SafeText.Escape($"; the model's unit is {status.Unit}");
        }

        return text;
    }

    private static string DescribeOverride(CapacityOverride capacityOverride, AmountFormat amounts)
    {
        var text = $"Overridden: {capacityOverride.Pool} to {amounts.Format(capacityOverride.Capacity)}";
        if (capacityOverride.ModelCapacity is { } modelCapacity)
        {
            return SafeText.Escape($"{text}, where the model has {amounts.Format(modelCapacity)}");
        }

        return SafeText.Escape($"{text}, but the model has no such pool");
    }
}
