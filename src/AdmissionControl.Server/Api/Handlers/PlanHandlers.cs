using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.HotSwap;
using AdmissionControl.Server.Plans;
using AdmissionControl.Server.Security;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The operators' calls GetPlan and ApplyPlan. Applying a plan to a domain that does not exist creates the domain.</summary>
internal sealed class PlanHandlers(DomainRouter router, DomainRegistry domains)
{
    private const int FirstVersion = 1;

    /// <summary>The first plans of new domains are parsed one at a time, as the plans of one domain are.</summary>
    private readonly Lock _creatingDomain = new();

    public Task<GetPlanResponse> GetPlanAsync(GetPlanRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => GetLocallyAsync(domain, request.Version));

    public async Task<ApplyPlanResponse> ApplyPlanAsync(ApplyPlanRequest request, CallContext call)
    {
        var file = ReadFile(request);
        var domainName = router.ResolveName(request.Domain, call.Http);

        // A caller that expects a version does not mean to create a domain. It is told that there is no such domain.
        if (router.Exists(domainName) || request.ExpectedVersion != 0)
        {
            return await router.RouteOperatorCallAsync(request, request.Domain, call, domain => SwapAsync(domain, request, file, call));
        }

        return await CreateDomainAsync(domainName, request, file, call);
    }

    /// <param name="version">0 means the serving plan.</param>
    private static async Task<GetPlanResponse> GetLocallyAsync(Domain domain, long version)
    {
        var session = await domain.DurableLedger.RunAsync(session => session);
        var serving = session.ServingPlan;
        if (version == 0 || version == serving.Version)
        {
            return ToResponse(serving.Loaded.File, serving.Version);
        }

        var file = await domain.PlanSwapper.RunExclusivelyAsync(() => ReadOlderPlan(session.History, version));
        return ToResponse(file, version);
    }

    private static SourceFile ReadOlderPlan(PlanHistory history, long version)
    {
        var plan = history.Plans.FirstOrDefault(stored => stored.Version == version);
        if (plan is null)
        {
            var description = $"the versions kept are {history.Plans[0].Version} to {history.Latest!.Version}";
            throw new ApiException(StatusCode.NotFound, "version", description);
        }

        return history.Decompress(plan);
    }

    private static GetPlanResponse ToResponse(SourceFile file, long version) =>
        new() { Plan = UnsafeByteOperations.UnsafeWrap(file.Bytes), PlanVersion = version };

    private static SourceFile ReadFile(ApplyPlanRequest request)
    {
        if (request.Plan.Length > FileLimits.MaxBytes)
        {
            throw new ApiException(StatusCode.ResourceExhausted, "plan", $"is larger than {FileLimits.MaxBytes >> 20} MiB");
        }

        RequestFields.CheckLength("source", request.Source, FileLimits.MaxNameLength);
        var name = request.Source.Length > 0 ? request.Source : "plan";
        return new SourceFile(name, request.Plan.Memory);
    }

    private async Task<ApplyPlanResponse> CreateDomainAsync(string name, ApplyPlanRequest request, SourceFile file, CallContext call)
    {
        var caller = CallerAuthenticator.DescribeCaller(call.Http);
        var read = await LowPriorityRunner.RunExclusivelyAsync(_creatingDomain, () => PlanSwapper.Parse(file));
        var plan = ToLoadedPlanOrThrow(read, file);
        var response = CreateResponse(read);
        if (request.ValidateOnly)
        {
            return response;
        }

        domains.GetOrOpen(name, new InitialPlan(plan, caller));
        return await router.RouteOperatorCallAsync(request, request.Domain, call, async domain =>
        {
            // Another caller may have created the domain meanwhile. Then this call is an ordinary swap.
            var wasCreatedByThisCall = await domain.DurableLedger.RunAsync(session => BeganWith(session, plan));
            if (!wasCreatedByThisCall)
            {
                return await SwapAsync(domain, request, file, call);
            }

            response.PlanVersion = FirstVersion;
            return response;
        });
    }

    private static bool BeganWith(LedgerSession session, LoadedPlan plan) =>
        session.History.Plans[0].Version == FirstVersion && ReferenceEquals(session.ServingPlan.Loaded, plan);

    private Task<ApplyPlanResponse> SwapAsync(Domain domain, ApplyPlanRequest request, SourceFile file, CallContext call)
    {
        var caller = CallerAuthenticator.DescribeCaller(call.Http);
        return domain.PlanSwapper.RunExclusivelyAsync(() => Swap(domain.PlanSwapper, request, file, caller, call.Cancellation));
    }

    private ApplyPlanResponse Swap(
        PlanSwapper swapper, ApplyPlanRequest request, SourceFile file, string caller, CancellationToken callerGaveUp)
    {
        // A plan that is only being validated is not logged or counted as refused.
        var read = request.ValidateOnly ? PlanSwapper.Parse(file) : swapper.ParseAndReportFaults(file, caller);
        var plan = ToLoadedPlanOrThrow(read, file);
        callerGaveUp.ThrowIfCancellationRequested();

        var response = CreateResponse(read);
        response.Warnings.AddRange(swapper.FindOverrideWarnings(plan));

        long? expectedVersion = request.ExpectedVersion == 0 ? null : request.ExpectedVersion;
        if (request.ValidateOnly)
        {
            response.PlanVersion = swapper.GetSession(expectedVersion).ServingPlan.Version;
        }
        else
        {
            response.PlanVersion = swapper.Apply(plan, caller, expectedVersion);
        }

        return response;
    }

    /// <param name="read">A plan that was accepted, so its faults are only warnings.</param>
    private ApplyPlanResponse CreateResponse(ReadResult<Plan> read)
    {
        var response = new ApplyPlanResponse { Warnings = { read.Faults.Select(fault => fault.ToString()) } };
        if (!read.Value!.Model.Graph.IsEmpty)
        {
            var warnings = router.ListReplicasWithoutRouting().Select(url =>
                $"the replica {url} runs an older release, which cannot read this plan or take the domain over; upgrade it first");
            response.Warnings.AddRange(warnings);
        }

        return response;
    }

    private static LoadedPlan ToLoadedPlanOrThrow(ReadResult<Plan> read, SourceFile file)
    {
        if (read.Value is { } plan)
        {
            return new LoadedPlan(plan, file);
        }

        var errors = read.Faults.Where(fault => !fault.IsWarning).ToList();
        var message = $"the plan was refused: {errors[0]}";
        if (errors.Count > 1)
        {
            message = $"the plan was refused for {errors.Count} faults, the first: {errors[0]}";
        }

        throw new ApiException(StatusCode.InvalidArgument, message, errors.ConvertAll(ToViolation));
    }

    private static FieldViolation ToViolation(Fault fault)
    {
        var field = fault.Key.Length > 0 ? $"plan.{fault.Key}" : "plan";
        return new FieldViolation(field, fault.ToString());
    }
}
