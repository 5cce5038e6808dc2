using Admission.V1;
using AdmissionControl.Formats;
using Google.Protobuf.Collections;

namespace AdmissionControl.Cli;

/// <summary>Formats a server's status: its plan, leases, failures and overrides, and then a bar for each pool.</summary>
internal static class StatusView
{
    private const int BarWidth = 30;
    private const int MaxFaultsShown = 5;

    // Even the shortest screen gets a row for one pool and a row that counts the others.
    private const int MinPoolRows = 2;

    /// <summary>Formats the status. If the pools do not all fit in <paramref name="maxLines"/>, the fullest are shown.</summary>
    public static List<string> Format(GetStatusResponse status, int maxLines = int.MaxValue)
    {
        List<string> lines = [DescribePlan(status), DescribeLeases(status)];
        if (DescribeGraph(status) is { } graph)
        {
            lines.Add(graph);
        }

        if (status.Domains.Count > 1)
        {
            lines.Add($"Domain {status.Domain}, of: {string.Join(", ", status.Domains)}");
        }

        foreach (var fault in status.PlanFileFaults.Take(MaxFaultsShown))
        {
            lines.Add(SafeText.Escape($"Plan file refused: {fault}"));
        }

        if (status.DownLinks.Count > 0)
        {
            lines.Add(SafeText.Escape($"Links down: {string.Join(", ", status.DownLinks)}"));
        }

        if (status.DownNodes.Count > 0)
        {
            lines.Add(SafeText.Escape($"Nodes down: {string.Join(", ", status.DownNodes)}"));
        }

        // Overrides may fill at most a quarter of the screen.
        var maxOverrides = maxLines / 4;
        lines.AddRange(status.Overrides.Take(maxOverrides).Select(DescribeOverride));
        lines.Add("");

        // The table's heading takes one of the remaining lines.
        var maxPoolRows = Math.Max(MinPoolRows, maxLines - lines.Count - 1);
        lines.AddRange(FormatPools(status.Pools, maxPoolRows));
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
            text += SafeText.Escape($", in {status.Unit}");
        }

        return text;
    }

    private static string DescribeOverride(CapacityOverride capacityOverride)
    {
        var text = $"Overridden: {capacityOverride.Pool} to {capacityOverride.Capacity}";
        if (capacityOverride.ModelCapacity is { } modelCapacity)
        {
            return SafeText.Escape($"{text}, where the model has {modelCapacity}");
        }

        return SafeText.Escape($"{text}, but the model has no such pool");
    }

    private static IEnumerable<string> FormatPools(RepeatedField<PoolStatus> pools, int maxRows)
    {
        if (pools.Count <= maxRows)
        {
            return FormatPoolTable(pools);
        }

        // The last row counts the pools that are left out.
        var shownCount = maxRows - 1;
        var fullest = pools.OrderByDescending(GetUtilization).Take(shownCount).ToList();
        return [.. FormatPoolTable(fullest), $"and {TextFormat.Count(pools.Count - shownCount, "emptier pool")}"];
    }

    private static IEnumerable<string> FormatPoolTable(IReadOnlyList<PoolStatus> pools)
    {
        if (pools.All(pool => pool.Link.Length == 0))
        {
            return Table.Format([["pool", "used", "capacity"], .. pools.Select(CreateRow)], leftAligned: [0, 3, 5]);
        }

        // The ends come last, because a narrow screen cuts the lines short, and a pool's name often says as much.
        string[] heading = ["pool", "used", "capacity", "", "", "price now", "", "from", "to", "link"];
        return Table.Format([heading, .. pools.Select(CreateRowWithEnds)], leftAligned: [0, 3, 6, 7, 8, 9]);
    }

    private static string[] CreateRow(PoolStatus pool) => [pool.Name, .. FormatUse(pool), FormatNotes(pool)];

    private static string[] CreateRowWithEnds(PoolStatus pool) =>
        [pool.Name, .. FormatUse(pool), $"{pool.RoutePrice:G3}", FormatNotes(pool), pool.From, pool.To, pool.Link];

    /// <summary>Gives the cells of the units used, the capacity, the bar and the percentage.</summary>
    private static string[] FormatUse(PoolStatus pool)
    {
        var utilization = GetUtilization(pool);
        var filledWidth = (int)Math.Round(Math.Min(1, utilization) * BarWidth);
        var bar = new string('█', filledWidth).PadRight(BarWidth, '·');
        var percent = pool.Capacity == 0 ? "" : $"{100 * utilization:0}%";
        return [$"{pool.Used}", $"{pool.Capacity}", bar, percent];
    }

    private static string FormatNotes(PoolStatus pool)
    {
        var notes = "";
        if (pool.Down)
        {
            notes += "down ";
        }

        if (pool.TwoWay)
        {
            notes += "two-way ";
        }

        if (pool.Overridden)
        {
            notes += "overridden ";
        }

        if (pool.Used > pool.Capacity)
        {
            notes += "draining";
        }

        return notes;
    }

    /// <summary>Gives the share of a pool that is in use. It is infinite for a pool that has leases and no capacity.</summary>
    private static double GetUtilization(PoolStatus pool)
    {
        if (pool.Used == 0)
        {
            return 0;
        }

        return (double)pool.Used / pool.Capacity;
    }
}
