using AdmissionControl.Core;
using AdmissionControl.Server.Durability;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>A session's totals and its requests by their ends, at one instant. It may be read outside the ledger's lock.</summary>
/// <param name="Classes">In the order of the serving model's classes.</param>
internal sealed record TrafficStatus(LedgerStatus Status, ClassCounts[] Classes, RouteArrivals Routes)
{
    /// <summary>Run it as an action of the <see cref="DurableLedger"/>.</summary>
    public static TrafficStatus Capture(LedgerSession session) =>
        new(LedgerStatus.Capture(session), session.Ledger.CountsByClass(session.NowMs), session.Ledger.RouteArrivals());
}
