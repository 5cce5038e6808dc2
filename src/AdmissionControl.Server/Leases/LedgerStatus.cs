using AdmissionControl.Core;

namespace AdmissionControl.Server;

/// <summary>A term at one instant, to be read outside its lock.</summary>
internal sealed record LedgerStatus(
    ServingPlan Plan, DateTimeOffset Start, int LiveLeases, PoolState[] Pools, Dictionary<string, long> Overrides,
    TypeTraffic[] Traffic, (double Rewards, double Costs) Earnings, IReadOnlyList<KeptPlan> RecentPlans)
{
    public static LedgerStatus Of(Term term) => new(
        term.Serving, term.Start, term.Ledger.LiveLeases, term.Ledger.Pools(), term.Ledger.Capacities.ToDictionary(),
        term.Ledger.Traffic(term.NowMs), term.Ledger.Earnings(term.NowMs), term.Plans.Kept);

    /// <param name="pool">A position in <see cref="Pools"/>.</param>
    public double PriceOf(int pool) => Plan.Loaded.Plan.Gamma.ElementAtOrDefault(pool);
}
