using System.IO.Hashing;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Asks the ledger to resize or move one lease, and writes the result as a ModifyResponse.</summary>
/// <remarks>A failed link brings these by the thousand, so the uses and the hops are written directly, as for a Decide.</remarks>
internal sealed class ModifyOperation(ModifyRequest request) : LedgerOperation
{
    private readonly ModifyCommand _command = Parse(request);
    private ModifyResult _result;
    private string[] _downLinks = [];
    private ModifyResponse? _smallFields;
    private int? _size;

    // The plan that decided, for an error to describe.
    private Model? _model;
    private long _planVersion;

    public override int OutcomeField => Outcome.ModifyFieldNumber;

    // A batch asks for it several times.
    public override int Size => _size ??= MeasureSize();

    public override bool MayBeSlow => true;

    public ModifyOutcome Result => _result.Outcome;

    /// <summary>The response without its uses and its hops.</summary>
    private ModifyResponse SmallFields => _smallFields ??= CreateSmallFields();

    public override void Run(LedgerSession session)
    {
        _result = session.Ledger.Modify(_command, session.NowMs);
        _downLinks = _result.Lease is { } lease ? session.Ledger.DownLinksOf(lease.Grant) : [];
        _model = session.ServingPlan.Model;
        _planVersion = session.Ledger.PlanVersion;
    }

    public override ApiException? GetError() => GetError(suggestsNames: false);

    public override ApiException? GetErrorWithSuggestion() => GetError(suggestsNames: true);

    // A change here needs the same change in MeasureSize.
    public override void WriteTo(ref WireWriter wire)
    {
        SmallFields.WriteTo(wire.Take(SmallFields.CalculateSize()));
        if (_result.Lease is not { Grant: var grant })
        {
            return;
        }

        GrantEncoding.WriteUses(ModifyResponse.UsesFieldNumber, grant, ref wire);
        foreach (var (field, hops) in PathsOf(grant))
        {
            GrantEncoding.WriteHops(field, hops, ref wire);
        }
    }

    private static (int Field, GrantedHop[] Hops)[] PathsOf(Grant grant) =>
    [
        (ModifyResponse.HopsFieldNumber, grant.Hops),
        (ModifyResponse.BackupHopsFieldNumber, grant.ExtraPaths.Backup),
        (ModifyResponse.ReturnHopsFieldNumber, grant.ExtraPaths.Return),
        (ModifyResponse.BackupReturnHopsFieldNumber, grant.ExtraPaths.BackupReturn),
        (ModifyResponse.OldHopsFieldNumber, grant.Old?.Hops ?? []),
    ];

    private static ModifyCommand Parse(ModifyRequest request)
    {
        if (request.LeaseId.Length == 0)
        {
            throw ApiException.InvalidArgument("lease_id", "is required");
        }

        if (request.Bandwidth < 0)
        {
            throw ApiException.InvalidArgument("bandwidth", $"must be at least 1, or unset to keep it, but is {request.Bandwidth}");
        }

        if (request.ExpectedRevision < 0)
        {
            throw ApiException.InvalidArgument("expected_revision", $"must not be negative, but is {request.ExpectedRevision}");
        }

        return new ModifyCommand(RequestFields.ParseLeaseId("lease_id", request.LeaseId), ComputeFingerprint(request))
        {
            Bandwidth = request.Bandwidth == 0 ? null : request.Bandwidth,
            Limits = RouteFields.ParseLimits(request.MaxHops, request.MaxLatency, request.AvoidLinks, request.AvoidNodes),
            ClearLimits = request.ClearLimits,
            HasBackup = request.Backup,
            Reoptimize = request.Reoptimize,
            KeepOld = request.KeepOld,
            ExpectedRevision = request.ExpectedRevision == 0 ? null : request.ExpectedRevision,
        };
    }

    /// <summary>It leaves the domain out, because a repeat may be sent alone where the first call was in a batch.</summary>
    private static ulong ComputeFingerprint(ModifyRequest request)
    {
        var content = request.Domain.Length == 0 ? request : new ModifyRequest(request) { Domain = "" };
        return XxHash3.HashToUInt64(content.ToByteArray());
    }

    private int MeasureSize()
    {
        var size = SmallFields.CalculateSize();
        if (_result.Lease is not { Grant: var grant })
        {
            return size;
        }

        foreach (var (_, hops) in PathsOf(grant))
        {
            size += GrantEncoding.SizeOfHops(hops);
        }

        return size + GrantEncoding.SizeOfUses(grant);
    }

    private ModifyResponse CreateSmallFields()
    {
        if (_result.Lease is not { Grant: var grant })
        {
            return new ModifyResponse { Reason = Reason.Ended };
        }

        return new ModifyResponse
        {
            Modified = _result.Outcome != ModifyOutcome.Refused,
            Reason = DecideOperation.ToApiReason(_result.Reason),
            Revision = grant.Revision,
            Bandwidth = grant.Route?.Bandwidth ?? 0,
            Pattern = grant.Pattern,
            Broken = _downLinks.Length > 0,
            DownLinks = { _downLinks },
        };
    }

    private ApiException? GetError(bool suggestsNames) => _result.Outcome switch
    {
        ModifyOutcome.WrongRevision => WrongRevisionError(_result.Lease!.Value.Grant.Revision),
        ModifyOutcome.HasNoTerms => HasNoTermsError(_result.Lease!.Value.Grant.RequestType),
        ModifyOutcome.AvoidsAnEnd => RouteFields.AvoidsAnEndError(_result.Name!.Name),
        ModifyOutcome.UnknownName when _result.Name!.Field == RouteField.Class => LostClassError(_result.Name.Name),
        ModifyOutcome.UnknownName => RouteFields.UnknownNameError(_result.Name!, _planVersion, _model!, suggestsNames),
        _ => null,
    };

    private ApiException WrongRevisionError(long revision) =>
        new(StatusCode.Aborted, "expected_revision", $"is {request.ExpectedRevision}, but the lease has revision {revision}");

    private ApiException LostClassError(string serviceClass)
    {
        var cause = $"cannot grow, because plan version {_planVersion} no longer has the lease's class {SafeText.Quote(serviceClass)}";
        return new ApiException(StatusCode.FailedPrecondition, "bandwidth", cause);
    }

    private ApiException HasNoTermsError(string requestType)
    {
        var field = request switch
        {
            { Bandwidth: not 0 } => "bandwidth",
            { Backup: not null } => "backup",
            { MaxHops: not 0 } => "max_hops",
            { MaxLatency: not null } => "max_latency",
            { AvoidLinks.Count: > 0 } => "avoid_links",
            _ => "avoid_nodes",
        };
        var cause = $"cannot be set on a lease of the request type {SafeText.Quote(requestType)}, which can only move to another pattern";
        return new ApiException(StatusCode.FailedPrecondition, field, cause);
    }
}
