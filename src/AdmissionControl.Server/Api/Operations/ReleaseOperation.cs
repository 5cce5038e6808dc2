using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Ends one lease, named by its lease id or its request id, and writes the result as a ReleaseResponse.</summary>
internal sealed class ReleaseOperation : LedgerOperation
{
    private readonly LeaseId _leaseId;
    private readonly RequestKey _requestKey;
    private readonly bool _cancelsRequest;
    private bool _wasReleased;

    public ReleaseOperation(ReleaseRequest request)
    {
        var hasLeaseId = request.LeaseId.Length > 0;
        var hasRequestId = request.RequestId.Length > 0;
        if (!hasLeaseId && !hasRequestId)
        {
            throw ApiException.InvalidArgument("lease_id", "give lease_id or request_id");
        }

        if (hasLeaseId && hasRequestId)
        {
            throw ApiException.InvalidArgument("request_id", "give lease_id or request_id, not both");
        }

        _leaseId = RequestFields.ParseLeaseId("lease_id", request.LeaseId);
        _requestKey = RequestFields.ParseRequestId(request.RequestId);
        _cancelsRequest = request.Cancel;
    }

    public override int OutcomeField => Outcome.ReleaseFieldNumber;

    public override int Size => WireWriter.SizeOfNumber(1);

    public override void Run(LedgerSession session)
    {
        if (_requestKey.IsNone)
        {
            _wasReleased = session.Ledger.Release(_leaseId, session.NowMs);
        }
        else if (_cancelsRequest)
        {
            _wasReleased = session.Ledger.Cancel(_requestKey, session.NowMs);
        }
        else
        {
            _wasReleased = session.Ledger.Release(_requestKey, session.NowMs);
        }
    }

    public override void WriteTo(ref WireWriter wire) => wire.WriteNumber(ReleaseResponse.ReleasedFieldNumber, _wasReleased ? 1 : 0);
}
