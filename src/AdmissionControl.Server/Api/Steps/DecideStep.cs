using System.Diagnostics;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <param name="traceparent">Empty for that of the call.</param>
internal sealed class DecideStep(DecideRequest request, string traceparent = "") : Step
{
    private readonly DecideCommand _command = RequestChecks.Decide(request);
    private DecideResult _result;
    private long _endWallMs;
    private int _size;

    public override int Field => Outcome.DecideFieldNumber;

    public override int Size => _size > 0 ? _size : _size = Measure();

    public ref readonly DecideResult Result => ref _result;

    /// <summary>With no request id, a caller who gave up during the write could never name it.</summary>
    public LeaseId? UnnamedLease => _command.Request.IsNone ? _result.Lease?.Id : null;

    public override Refusal? Refusal => _result.Outcome switch
    {
        DecideOutcome.Decided or DecideOutcome.Repeated or DecideOutcome.Cancelled => null,
        DecideOutcome.UnknownRequestType => RequestChecks.UnknownType(_command.RequestType, _result.PlanVersion, []),
        DecideOutcome.RequestIdConflict when _result.Lease is { } first => new Refusal(
            StatusCode.AlreadyExists, "request_id",
            $"was first used for request type {SafeText.Quote(first.Grant.RequestType)} with a ttl of {first.TtlMs / 1000.0} s; "
            + "repeat those, or use a new id"),
        _ => new Refusal(StatusCode.ResourceExhausted, "the server holds its limit of live leases (--max-leases)", []),
    };

    private bool IsCancelled => _result.Outcome == DecideOutcome.Cancelled;

    private bool HasEnded => IsCancelled || _result.Lease is { Ended: true };

    private int TimestampSize => WireWriter.SizeOfNumber(_endWallMs / 1000) + WireWriter.SizeOfNumber(_endWallMs % 1000 * 1_000_000);

    public static Reason ReasonOf(DecisionReason reason) => reason switch
    {
        DecisionReason.Admitted => Reason.Admitted,
        DecisionReason.Full => Reason.Full,
        DecisionReason.KeptForOthers => Reason.KeptForOthers,
        _ => Reason.NotWorthIt,
    };

    public override void Run(Term term)
    {
        _result = term.Ledger.Decide(_command with { Secret = term.Secrets.Next() }, term.NowMs);
        _endWallMs = term.Clock.StampOf(_result.Lease?.EndMs ?? 0).WallMs;
    }

    public override void WriteTo(ref WireWriter wire)
    {
        if (_result.Lease is { } lease)
        {
            var terms = TermsOf(lease.Grant);
            terms.CopyTo(wire.Take(terms.Length));
            wire.Bytes(DecideResponse.LeaseIdFieldNumber, LeaseId.Length);
            lease.Id.Format(wire.Take(LeaseId.Length));
            wire.Bytes(DecideResponse.ExpireTimeFieldNumber, TimestampSize);
            wire.Number(Timestamp.SecondsFieldNumber, _endWallMs / 1000);
            wire.Number(Timestamp.NanosFieldNumber, _endWallMs % 1000 * 1_000_000);
        }

        if (HasEnded)
        {
            wire.Number(DecideResponse.EndedFieldNumber, 1);
        }

        wire.Number(DecideResponse.ReasonFieldNumber, (int)(IsCancelled ? Reason.Ended : ReasonOf(_result.Reason)));
        wire.Number(DecideResponse.PlanVersionFieldNumber, _result.PlanVersion);
    }

    /// <summary>The span is made afterwards, so that those of a batch are siblings.</summary>
    public void Trace(string domain, TimeSpan took)
    {
        _ = ActivityContext.TryParse(traceparent, null, isRemote: true, out var parent);
        using var span = Tracing.Source.StartActivity("Decide", ActivityKind.Internal, parent, startTime: DateTimeOffset.UtcNow - took);
        span?.SetTag("admission.domain", domain).SetTag("admission.request_type", _command.RequestType);
        if (span is not null && Refusal is { } refusal)
        {
            span.SetStatus(ActivityStatusCode.Error, refusal.Status.Detail);
            return;
        }

        var reason = IsCancelled ? "ended" : DomainMetrics.LabelOf(_result.Reason);
        span?.SetTag("admission.admitted", _result.Lease is not null).SetTag("admission.reason", reason)
            .SetTag("admission.pattern", _result.Lease?.Grant.Pattern).SetTag("admission.plan_version", _result.PlanVersion)
            .SetTag("admission.repeated", _result.Outcome == DecideOutcome.Repeated);
    }

    // The fields that are the same for every lease of a pattern.
    private static byte[] TermsOf(Grant grant) => grant.Encoded ??=
        new DecideResponse { Admitted = true, Pattern = grant.Pattern, Uses = { grant.Uses.ToDictionary() } }.ToByteArray();

    private int Measure()
    {
        // The reason is a number of one byte.
        var size = WireWriter.SizeOfNumber(1) + WireWriter.SizeOfNumber(_result.PlanVersion);
        if (_result.Lease is { } lease)
        {
            size += TermsOf(lease.Grant).Length + WireWriter.SizeOfBytes(LeaseId.Length) + WireWriter.SizeOfBytes(TimestampSize);
        }

        if (HasEnded)
        {
            size += WireWriter.SizeOfNumber(1);
        }

        return size;
    }
}
