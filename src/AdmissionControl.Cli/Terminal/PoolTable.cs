using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Formats the pools of a server's status, with a bar for each. Those that are down come first, then those that drain.</summary>
internal static class PoolTable
{
    private const int BarWidth = 20;

    /// <summary>A pool that is down has no capacity either, but its leases are broken: they must be moved, and not waited for.</summary>
    public static bool IsDraining(PoolStatus pool) => !pool.Down && pool.Used > pool.Capacity;

    /// <summary>Gives a heading and at most <paramref name="maxRows"/> rows. If need be, the emptiest are left out.</summary>
    public static IEnumerable<string> Format(IReadOnlyList<PoolStatus> pools, AmountFormat amounts, int maxRows)
    {
        var troubleFirst = pools.OrderByDescending(pool => pool.Down).ThenByDescending(IsDraining);
        if (pools.Count <= maxRows)
        {
            return FormatRows([.. troubleFirst], amounts);
        }

        // The last row counts the pools that are left out.
        var shownCount = maxRows - 1;
        var ranked = troubleFirst.ThenByDescending(GetUtilization).ToList();
        var noun = ranked[shownCount].Down || IsDraining(ranked[shownCount]) ? "more pool" : "emptier pool";
        return [.. FormatRows(ranked[..shownCount], amounts), $"and {TextFormat.Count(pools.Count - shownCount, noun)}"];
    }

    private static IEnumerable<string> FormatRows(List<PoolStatus> pools, AmountFormat amounts)
    {
        var use = PairColumn.Format("used", pools.Select(pool => amounts.SplitPair(pool.Used, pool.Capacity)));
        var rows = pools.Zip(use.Skip(1), (pool, useCell) => (Pool: pool, Cells: FormatUse(pool, useCell)));
        if (pools.TrueForAll(pool => pool.Link.Length == 0))
        {
            var plainRows = rows.Select(string[] (row) => [.. row.Cells, FormatNotes(row.Pool)]);
            return Table.Format([["pool", use[0]], .. plainRows], leftAligned: [0, 1, 2, 4]);
        }

        // The ends come last, because a narrow screen cuts the lines short, and a pool's name often says as much.
        var prices = new PriceColumn(pools.Where(pool => !pool.Down).Select(pool => pool.RoutePrice), amounts.PriceUnit);
        List<string[]> table = [["pool", use[0], "", "", $"price per {amounts.PriceUnit.Name}", "", "from", "to", "link"]];
        foreach (var (pool, cells) in rows)
        {
            var price = pool.Down ? "" : prices.Format(pool.RoutePrice);
            table.Add([.. cells, price, FormatNotes(pool), pool.From, pool.To, pool.Link]);
        }

        return Table.Format(table, leftAligned: [0, 1, 2, 5, 6, 7, 8]);
    }

    private static string[] FormatUse(PoolStatus pool, string useCell) =>
        [pool.Name, useCell, FormatBar(pool), Percentage.Format(pool.Used, pool.Capacity)];

    private static string FormatBar(PoolStatus pool)
    {
        if (pool.Down)
        {
            return new string('×', BarWidth);
        }

        var filledWidth = (int)Math.Round(Math.Min(1, GetUtilization(pool)) * BarWidth);
        return new string('█', filledWidth).PadRight(BarWidth, '·');
    }

    private static string FormatNotes(PoolStatus pool)
    {
        (bool Holds, string Text)[] notes =
            [(pool.Down, "down"), (IsDraining(pool), "draining"), (pool.Overridden, "overridden"), (pool.TwoWay, "two-way")];
        return string.Join(", ", notes.Where(note => note.Holds).Select(note => note.Text));
    }

    /// <summary>Gives the share of a pool that is in use. It is infinite for a pool that has leases and no capacity.</summary>
    private static double GetUtilization(PoolStatus pool) => pool.Used == 0 ? 0 : (double)pool.Used / pool.Capacity;
}
