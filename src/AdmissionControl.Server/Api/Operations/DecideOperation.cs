using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Asks the ledger to admit one request, and writes the result as a DecideResponse.</summary>
internal sealed class DecideOperation : LedgerOperation
{
    private const int NotMeasured = 0;

    private readonly DecideCommand _command;
    private DecideResult _result;

    // The model that decided, for an error to describe.
    private Model? _model;
    private long _expiryUnixMs;
    private int _size = NotMeasured;

    /// <param name="traceparent">The caller's trace of this operation. It is empty if the trace is that of the whole call.</param>
    /// <param name="holder">The caller's name, or null if it has none.</param>
    public DecideOperation(DecideRequest request, string traceparent = "", string? holder = null)
    {
        var route = RouteFields.Parse(request);
        var requestType = route is null ? RequestFields.RequireName("request_type", request.RequestType) : "";
        var requestKey = RequestFields.ParseRequestId(request.RequestId);
        var ttlMs = RequestFields.ParseTtlMs(request.Ttl) ?? (uint)ApiLimits.DefaultTtl.TotalMilliseconds;
        var label = RequestFields.ParseLabel(request.Label);

        // The secret is drawn under the lock, in Run.
        _command = new DecideCommand(requestType, requestKey, ttlMs, Secret: default) { Route = route, Label = label, Holder = holder };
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

    public override bool MayBeSlow => Route is not null;

    /// <summary>It is empty for a request by its ends.</summary>
    public string RequestType => _command.RequestType;

    /// <summary>It is null for a request type.</summary>
    public RouteTerms? Route => _command.Route;

    public string? Label => _command.Label;

    public string Traceparent { get; }

    public ref readonly DecideResult Result => ref _result;

    public bool HasRequestId => !_command.Request.IsNone;

    /// <summary>
    /// Whether the answer is REASON_ENDED: the request id was cancelled before this operation came, or it is that of a request by its
    /// ends whose lease has ended. A request type whose lease has ended gets its first grant again, as in every release.
    /// </summary>
    public bool IsRefusedAsEnded => IsCancelled || (Route is not null && HasEnded);

    private bool IsCancelled => _result.Outcome == DecideOutcome.Cancelled;

    private bool HasEnded => IsCancelled || _result.Lease is { Ended: true };

    private long ExpirySeconds => _expiryUnixMs / 1000;

    private long ExpiryNanos => _expiryUnixMs % 1000 * 1_000_000;

    private int ExpirySize => WireWriter.SizeOfNumber(ExpirySeconds) + WireWriter.SizeOfNumber(ExpiryNanos);

    public static Reason ToApiReason(DecisionReason reason) => reason switch
    {
        DecisionReason.Admitted => Reason.Admitted,
        DecisionReason.Full => Reason.Full,
        DecisionReason.KeptForOthers => Reason.KeptForOthers,
        DecisionReason.NoPath => Reason.NoPath,
        _ => Reason.NotWorthIt,
    };

    public override void Run(LedgerSession session)
    {
        var command = _command with { Secret = session.Secrets.Next() };
        _result = session.Ledger.Decide(command, session.NowMs);
        _model = session.ServingPlan.Model;
        _expiryUnixMs = session.Clock.ToUnixMs(_result.Lease?.EndMs ?? 0);
    }

    public override ApiException? GetError() => GetError(suggestsNames: false);

    public override ApiException? GetErrorWithSuggestion() => GetError(suggestsNames: true);

    // A change here needs the same change in MeasureSize.
    public override void WriteTo(ref WireWriter wire)
    {
        if (_result.Lease is { } lease)
        {
            if (!IsRefusedAsEnded)
            {
                GrantEncoding.WriteAdmission(lease.Grant, ref wire);
            }

            if (!lease.Ended)
            {
                GrantEncoding.WritePaths(lease.Grant, ref wire);
            }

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

        var reason = IsRefusedAsEnded ? Reason.Ended : ToApiReason(_result.Reason);
        wire.WriteNumber(DecideResponse.ReasonFieldNumber, (int)reason);
        wire.WriteNumber(DecideResponse.PlanVersionFieldNumber, _result.PlanVersion);
    }

    private static ApiException RequestIdConflictError(LeaseState firstLease)
    {
        var grant = firstLease.Grant;
        var firstTerms = grant.FirstTerms;
        var firstRequest = firstTerms is not null ? Describe(firstTerms) : $"request type {SafeText.Quote(grant.RequestType)}";
        var label = grant.Label is null ? "" : $" and the label {SafeText.Quote(grant.Label)}";
        var firstTtlSeconds = firstLease.TtlMs / 1000.0;
        return new ApiException(
            StatusCode.AlreadyExists,
            "request_id",
            $"was first used for {firstRequest} with a ttl of {firstTtlSeconds} s{label}; repeat those, or use a new id");
    }

    private static string Describe(RouteTerms route)
    {
        var ends = $"from {SafeText.Quote(route.Source)} to {SafeText.Quote(route.Target)}";
        var limits = route.Limits == RouteLimits.None ? "no limits" : "its own limits";
        var directions = route.IsBidirectional ? " both ways" : "";
        var backup = route.HasBackup ? " with a backup" : "";
        var path = route.Path is null ? "the path" : "a given path";
        var bandwidth = $"a bandwidth of {route.Bandwidth}{directions}{backup}";
        return $"{bandwidth} {ends} in class {SafeText.Quote(route.Class)}, under {limits} on {path},";
    }

    private ApiException? GetError(bool suggestsNames) => _result.Outcome switch
    {
        DecideOutcome.Decided or DecideOutcome.Repeated or DecideOutcome.Cancelled => null,
        DecideOutcome.UnknownRequestType =>
            RequestFields.UnknownRequestTypeError(RequestType, _result.PlanVersion, suggestsNames ? _model!.RequestTypes : []),
        DecideOutcome.UnknownName => RouteFields.UnknownNameError(_result.UnknownName!, _result.PlanVersion, _model!, suggestsNames),
        DecideOutcome.InvalidPath => PathErrors.Create(_result.PathFault!, Route!, _result.PlanVersion, _model!, suggestsNames),
        DecideOutcome.RequestIdConflict when _result.Lease is { } firstLease => RequestIdConflictError(firstLease),
        _ => new ApiException(StatusCode.ResourceExhausted, "the server holds its limit of live leases (--max-leases)"),
    };

    private int MeasureSize()
    {
        // Every reason is a number of one byte.
        var size = WireWriter.SizeOfNumber(1) + WireWriter.SizeOfNumber(_result.PlanVersion);
        if (_result.Lease is { } lease)
        {
            size += IsRefusedAsEnded ? 0 : GrantEncoding.SizeOfAdmission(lease.Grant);
            size += lease.Ended ? 0 : GrantEncoding.SizeOfPaths(lease.Grant);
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
