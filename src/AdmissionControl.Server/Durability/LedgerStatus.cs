using AdmissionControl.Core;
using AdmissionControl.Server.Plans;

namespace AdmissionControl.Server.Durability;

/// <summary>A copy of a session's totals at one instant, which may be read outside the ledger's lock.</summary>
/// <param name="StartTime">When the session began. <paramref name="Traffic"/> and <paramref name="Earnings"/> count from then.</param>
/// <param name="BrokenLeases">Null if links or the plan have changed since a <see cref="BrokenLeaseScan"/> last finished.</param>
/// <param name="Overrides">The capacities that operators have set, by the name of the pool.</param>
internal sealed record LedgerStatus(
    ServingPlan ServingPlan,
    DateTimeOffset StartTime,
    int LiveLeases,
    int? BrokenLeases,
    PoolState[] Pools,
    Dictionary<string, long> Overrides,
    NetworkElement[] DownElements,
    TypeTraffic[] Traffic,
    (double Rewards, double Costs) Earnings,
    IReadOnlyList<StoredPlanInfo> RecentPlans)
{
    /// <summary>Run it as an action of the <see cref="DurableLedger"/>.</summary>
    public static LedgerStatus Capture(LedgerSession session) => new(
        session.ServingPlan,
        session.StartTime,
        session.Ledger.LiveLeases,
        session.Ledger.BrokenLeases,
        session.Ledger.Pools(),
        session.Ledger.Capacities.ToDictionary(),
        [.. session.Ledger.DownElements],
        session.Ledger.Traffic(session.NowMs),
        session.Ledger.Earnings(session.NowMs),
        session.History.Plans);

    /// <summary>The plan's price γ of a pool, or 0 if the plan gives none.</summary>
    /// <param name="pool">An index into <see cref="Pools"/>.</param>
    public double GetPrice(int pool) => ServingPlan.Plan.Gamma.ElementAtOrDefault(pool);

    /// <returns>The names of the links, or of the nodes, that are down, in order.</returns>
    public IEnumerable<string> ListDown(ElementKind kind) =>
        DownElements.Where(element => element.Kind == kind).Select(element => element.Name).Order(StringComparer.Ordinal);
}
