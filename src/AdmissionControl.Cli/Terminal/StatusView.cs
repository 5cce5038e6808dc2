using Admission.V1;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

internal static class StatusView
{
    private const int BarWidth = 30;
    private const int MostFaultsShown = 5;

    /// <summary>If the pools do not all fit in <paramref name="mostLines"/>, the fullest are shown.</summary>
    public static List<string> Lines(GetStatusResponse status, int mostLines = int.MaxValue)
    {
        var method = status.PlanMethod.Length > 0 ? $" ({status.PlanMethod})" : "";
        List<string> lines =
        [
            SafeText.Escape(
                $"Plan version {status.PlanVersion}{method} from {status.PlanSource}, since {status.PlanApplyTime.ToDateTime():u}"),
            Words.Count(status.ActiveLeases, "active lease") + SafeText.Escape(status.Leader.Length > 0 ? $", led by {status.Leader}" : ""),
            .. status.Domains.Count > 1 ? [$"Domain {status.Domain}, of: {string.Join(", ", status.Domains)}"] : Array.Empty<string>(),
            .. status.PlanFileFaults.Take(MostFaultsShown).Select(fault => SafeText.Escape($"Plan file refused: {fault}")),
            .. status.Overrides.Take(mostLines / 4).Select(Describe),
            "",
        ];
        var room = Math.Max(2, mostLines - lines.Count - 1);
        var shown = status.Pools.Count <= room ? status.Pools : status.Pools.OrderByDescending(Fullness).Take(room - 1);
        lines.AddRange(Table.Lines([["pool", "used", "capacity"], .. shown.Select(Row)], 0, 3, 5));
        if (status.Pools.Count > room)
        {
            lines.Add($"and {Words.Count(status.Pools.Count - room + 1, "emptier pool")}");
        }

        return lines;
    }

    private static string Describe(CapacityOverride set)
    {
        var model = set.ModelCapacity is { } own ? $"where the model has {own}" : "but the model has no such pool";
        return SafeText.Escape($"Overridden: {set.Pool} to {set.Capacity}, {model}");
    }

    private static double Fullness(PoolStatus pool) => pool.Used == 0 ? 0 : (double)pool.Used / pool.Capacity;

    private static string[] Row(PoolStatus pool)
    {
        var filled = (int)Math.Round(Math.Min(1, Fullness(pool)) * BarWidth);
        return
        [
            pool.Name, $"{pool.Used}", $"{pool.Capacity}", new string('█', filled).PadRight(BarWidth, '·'),
            pool.Capacity == 0 ? ""
                : $"{100 * Fullness(pool):0}%", $"{(pool.Overridden ? "overridden " : "")}{(pool.Used > pool.Capacity ? "draining" : "")}",
        ];
    }
}
