using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Server;

internal sealed class PlanCalls(Router router, Domains domains)
{
    private readonly Lock _creating = new();

    public static async Task<GetPlanResponse> GetAsync(Domain domain, long version)
    {
        var term = await domain.Ledger.RunAsync(term => term);
        var serving = term.Serving;
        var file = version == 0 || version == serving.Version ? serving.Loaded.File
            : await domain.Plans.InTurnAsync(() => term.Plans.Unpack(
            term.Plans.Kept.FirstOrDefault(kept => kept.Version == version) ?? throw new Refusal(
                StatusCode.NotFound, "version", $"the versions kept are {term.Plans.Kept[0].Version} to {term.Plans.Last!.Version}")));
        return new GetPlanResponse
        {
            Plan = UnsafeByteOperations.UnsafeWrap(file.Bytes),
            PlanVersion = version == 0 ? serving.Version : version,
        };
    }

    /// <param name="route">Runs its argument if the domain is led here, and otherwise passes the request on.</param>
    public async Task<ApplyPlanResponse> ApplyAsync(
        ApplyPlanRequest request, Call call, Func<Func<Domain, Task<ApplyPlanResponse>>, Task<ApplyPlanResponse>> route)
    {
        if (request.Plan.Length > FileLimits.MaxBytes)
        {
            throw new Refusal(StatusCode.ResourceExhausted, "plan", $"is larger than {FileLimits.MaxBytes >> 20} MiB");
        }

        var file = new SourceFile(request.Source.Length > 0 ? RequestChecks.Name("source", request.Source) : "plan", request.Plan.Memory);
        var (name, by) = (router.NameOf(request.Domain, call.Http), Gate.Describe(call.Http));
        if (router.Exists(name) || request.ExpectedVersion != 0)
        {
            return await route(domain => SwapAsync(domain, request, file, by, call.Cancel));
        }

        var (first, response) = await SlowWork.RunAsync(_creating, () => Accept(PlanSwapper.Read(file), file));
        if (request.ValidateOnly)
        {
            return response;
        }

        // Another caller may have created the domain meanwhile. Then this is an ordinary swap.
        domains.Open(name, new FirstPlan(first, by));
        response.PlanVersion = 1;
        return await route(async domain =>
            await domain.Ledger.RunAsync(term => term.Plans.Kept[0].Version == 1 && ReferenceEquals(term.Serving.Loaded, first))
            ? response
            : await SwapAsync(domain, request, file, by, call.Cancel));
    }

    private static Task<ApplyPlanResponse> SwapAsync(
        Domain domain, ApplyPlanRequest request, SourceFile file, string by, CancellationToken caller) => domain.Plans.InTurnAsync(() =>
    {
        var (plan, response) = Accept(request.ValidateOnly ? PlanSwapper.Read(file) : domain.Plans.Read(file, by), file);
        long? expected = request.ExpectedVersion == 0 ? null : request.ExpectedVersion;
        caller.ThrowIfCancellationRequested();
        response.Warnings.AddRange(domain.Plans.OverrideWarningsFor(plan));
        response.PlanVersion = request.ValidateOnly ? domain.Plans.Expect(expected).Serving.Version
            : domain.Plans.Apply(plan, by, expected);
        return response;
    });

    private static (LoadedPlan Plan, ApplyPlanResponse Response) Accept(ReadResult<Plan> read, SourceFile file) => (
        new LoadedPlan(read.Value ?? throw BadPlan([.. read.Faults.Where(fault => !fault.IsWarning)]), file),
        new ApplyPlanResponse { Warnings = { read.Faults.Select(fault => fault.ToString()) } });

    private static Refusal BadPlan(List<Fault> errors) => new(
        StatusCode.InvalidArgument,
        errors.Count == 1
            ? $"the plan was refused: {errors[0]}"
            : $"the plan was refused for {errors.Count} faults, the first: {errors[0]}",
        [.. errors.Select(fault => new Violation(fault.Key.Length > 0 ? $"plan.{fault.Key}" : "plan", fault.ToString()))]);
}
