using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Asks the ledger to admit one request, and writes the result as a DecideResponse.</summary>
internal sealed class DecideOperation : LedgerOperation
{
    private const int NotMeasured = 0;

    private readonly DecideCommand _command;
    private DecideResult _result;
    private long _expiryUnixMs;
    private int _size = NotMeasured;

    /// <param name="traceparent">The caller's trace of this operation. It is empty if the trace is that of the whole call.</param>
    public DecideOperation(DecideRequest request, string traceparent = "")
    {
        var requestType = RequestFields.RequireName("request_type", request.RequestType);
        var requestKey = RequestFields.ParseRequestId(request.RequestId);
        var ttlMs = RequestFields.ParseTtlMs(request.Ttl) ?? (uint)ApiLimits.DefaultTtl.TotalMilliseconds;

        // The secret is drawn under the lock, in Run.
        _command = new DecideCommand(requestType, requestKey, ttlMs, Secret: default);
        Traceparent = traceparent;
    }

    public override int OutcomeField => Outcome.DecideFieldNumber;

    public override int Size
    {
        get
        {
            // A batch asks for it several times.
            if (_size == NotMeasured)
            {
                _size = MeasureSize();
            }

            return _size;
        }
    }

    public string RequestType => _command.RequestType;

    public string Traceparent { get; }

    public ref readonly DecideResult Result => ref _result;

    public bool HasRequestId => !_command.Request.IsNone;

    /// <summary>Whether the request id was cancelled before this operation came.</summary>
    public bool IsCancelled => _result.Outcome == DecideOutcome.Cancelled;

    private bool HasEnded => IsCancelled || _result.Lease is { Ended: true };

    private long ExpirySeconds => _expiryUnixMs / 1000;

    private long ExpiryNanos => _expiryUnixMs % 1000 * 1_000_000;

    private int ExpirySize => WireWriter.SizeOfNumber(ExpirySeconds) + WireWriter.SizeOfNumber(ExpiryNanos);

    public static Reason ToApiReason(DecisionReason reason) => reason switch
    {
        DecisionReason.Admitted => Reason.Admitted,
        DecisionReason.Full => Reason.Full,
        DecisionReason.KeptForOthers => Reason.KeptForOthers,
        _ => Reason.NotWorthIt,
    };

    public override void Run(LedgerSession session)
    {
        var command = _command with { Secret = session.Secrets.Next() };
        _result = session.Ledger.Decide(command, session.NowMs);
        _expiryUnixMs = session.Clock.ToUnixMs(_result.Lease?.EndMs ?? 0);
    }

    public override ApiException? GetError() => _result.Outcome switch
    {
        DecideOutcome.Decided or DecideOutcome.Repeated or DecideOutcome.Cancelled => null,
        DecideOutcome.UnknownRequestType => RequestFields.UnknownRequestTypeError(RequestType, _result.PlanVersion, knownTypes: []),
        DecideOutcome.RequestIdConflict when _result.Lease is { } firstLease => RequestIdConflictError(firstLease),
        _ => new ApiException(StatusCode.ResourceExhausted, "the server holds its limit of live leases (--max-leases)"),
    };

    // A change here needs the same change in MeasureSize.
    public override void WriteTo(ref WireWriter wire)
    {
        if (_result.Lease is { } lease)
        {
            var grantFields = GetEncodedGrant(lease.Grant);
            grantFields.CopyTo(wire.Take(grantFields.Length));

            wire.WriteLength(DecideResponse.LeaseIdFieldNumber, LeaseId.Length);
            lease.Id.Format(wire.Take(LeaseId.Length));

            wire.WriteLength(DecideResponse.ExpireTimeFieldNumber, ExpirySize);
            wire.WriteNumber(Timestamp.SecondsFieldNumber, ExpirySeconds);
            wire.WriteNumber(Timestamp.NanosFieldNumber, ExpiryNanos);
        }

        if (HasEnded)
        {
            wire.WriteNumber(DecideResponse.EndedFieldNumber, 1);
        }

        var reason = IsCancelled ? Reason.Ended : ToApiReason(_result.Reason);
        wire.WriteNumber(DecideResponse.ReasonFieldNumber, (int)reason);
        wire.WriteNumber(DecideResponse.PlanVersionFieldNumber, _result.PlanVersion);
    }

    private static ApiException RequestIdConflictError(LeaseState firstLease)
    {
        var firstType = SafeText.Quote(firstLease.Grant.RequestType);
        var firstTtlSeconds = firstLease.TtlMs / 1000.0;
        return new ApiException(
            StatusCode.AlreadyExists,
            "request_id",
            $"was first used for request type {firstType} with a ttl of {firstTtlSeconds} s; repeat those, or use a new id");
    }

    /// <summary>The fields of the response that are the same for every lease of a pattern. They are encoded once, and cached.</summary>
    private static byte[] GetEncodedGrant(Grant grant)
    {
        if (grant.Encoded is null)
        {
            var fields = new DecideResponse { Admitted = true, Pattern = grant.Pattern, Uses = { grant.Uses.ToDictionary() } };
            grant.Encoded = fields.ToByteArray();
        }

        return grant.Encoded;
    }

    private int MeasureSize()
    {
        // Every reason is a number of one byte.
        var size = WireWriter.SizeOfNumber(1) + WireWriter.SizeOfNumber(_result.PlanVersion);
        if (_result.Lease is { } lease)
        {
            size += GetEncodedGrant(lease.Grant).Length;
            size += WireWriter.SizeOfBytes(LeaseId.Length);
            size += WireWriter.SizeOfBytes(ExpirySize);
        }

        if (HasEnded)
        {
            size += WireWriter.SizeOfNumber(1);
        }

        return size;
    }
}
