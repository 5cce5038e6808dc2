using AdmissionControl.Core;
using AdmissionControl.Server.Api.Operations;

namespace AdmissionControl.Tests.Core;

/// <summary>A ledger with a clock and secrets, so that a test's commands need say only what is special about them.</summary>
internal sealed class LedgerDriver
{
    private uint _secrets;

    public LedgerDriver(Plan plan, LedgerLimits? limits = null, LeaseTable? leases = null)
    {
        Ledger = new Ledger(limits ?? new LedgerLimits(), plan, planVersion: 1, leases ?? new LeaseTable());
        Ledger.Resume(NowMs);
    }

    public Ledger Ledger { get; }

    public long NowMs { get; set; }

    public uint TtlMs { get; set; } = 1_000_000;

    public void Swap(Plan plan) => Ledger.Swap(Ledger.Prepare(plan), NowMs);

    /// <summary>Decides a request from a to c.</summary>
    public DecideResult Route(long bandwidth, string serviceClass = "") => Route(new RouteTerms("a", "c", bandwidth, serviceClass));

    public DecideResult Route(RouteTerms terms, string requestId = "", string? label = null) =>
        Ledger.Decide(CreateCommand("", requestId) with { Route = terms, Label = label }, NowMs);

    public DecideResult Decide(string requestType = "flow", string requestId = "", string? label = null) =>
        Ledger.Decide(CreateCommand(requestType, requestId) with { Label = label }, NowMs);

    public bool Release(DecideResult granted) => Ledger.Release(granted.Lease!.Value.Id, NowMs);

    private DecideCommand CreateCommand(string requestType, string requestId)
    {
        _secrets++;
        return new DecideCommand(requestType, RequestFields.ParseRequestId(requestId), TtlMs, new LeaseSecret(1, _secrets));
    }
}
