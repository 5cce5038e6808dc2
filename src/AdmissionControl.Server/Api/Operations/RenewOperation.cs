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

    /// <summary>Each lease's new expiry in the ledger's time, or null for one that was not renewed.</summary>
    private long?[] _expiriesMs = [];
    private SteadyClock? _clock;

    public override int OutcomeField => Outcome.RenewFieldNumber;

    public override void Run(LedgerSession session)
    {
        _expiriesMs = Array.ConvertAll(_leaseIds, leaseId => session.Ledger.Renew(leaseId, _ttlMs, session.NowMs));
        _clock = session.Clock;
    }

    protected override IMessage CreateResponse()
    {
        var response = new RenewResponse();
        foreach (var (leaseId, expiryMs) in request.LeaseIds.Zip(_expiriesMs))
        {
            var result = new RenewResult { LeaseId = leaseId };
            if (expiryMs is not null)
            {
                result.Renewed = true;
                result.ExpireTime = _clock!.ToWallTime(expiryMs.Value).ToTimestamp();
            }

            response.Results.Add(result);
        }

        return response;
    }
}
