using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Durability;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Restarts the TTL of some leases, and gives the results as a RenewResponse.</summary>
internal sealed class RenewOperation(RenewRequest request) : MessageOperation
{
    private readonly LeaseId[] _leaseIds = RequestFields.ParseLeaseIds(request.LeaseIds);
    private readonly uint? _ttlMs = RequestFields.ParseTtlMs(request.Ttl);

    /// <summary>For each lease, or null for one that was not renewed.</summary>
    private Renewal?[] _renewals = [];
    private SteadyClock? _clock;

    public override int OutcomeField => Outcome.RenewFieldNumber;

    public override void Run(LedgerSession session)
    {
        _renewals = Array.ConvertAll(_leaseIds, leaseId => Renew(session, leaseId));
        _clock = session.Clock;
    }

    protected override IMessage CreateResponse()
    {
        var response = new RenewResponse();
        foreach (var (leaseId, renewal) in request.LeaseIds.Zip(_renewals))
        {
            var result = new RenewResult { LeaseId = leaseId };
            if (renewal is { } renewed)
            {
                result.Renewed = true;
                result.ExpireTime = _clock!.ToWallTime(renewed.ExpiryMs).ToTimestamp();
                result.Broken = renewed.IsBroken;
                result.Revision = renewed.Revision;
            }

            response.Results.Add(result);
        }

        return response;
    }

    private Renewal? Renew(LedgerSession session, LeaseId leaseId)
    {
        var ledger = session.Ledger;
        if (ledger.Renew(leaseId, _ttlMs, session.NowMs) is not { } expiryMs)
        {
            return null;
        }

        var grant = ledger.LiveLeaseIn(leaseId.Slot)!.Value.Grant;
        return new Renewal(expiryMs, ledger.IsBroken(grant), grant.Revision);
    }

    /// <param name="ExpiryMs">In the ledger's time.</param>
    private readonly record struct Renewal(long ExpiryMs, bool IsBroken, long Revision);
}
