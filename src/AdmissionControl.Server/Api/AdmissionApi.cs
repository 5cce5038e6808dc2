using Admission.V1;
using AdmissionControl.Core;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>
/// The controllers' calls. It binds itself, in place of the generated base class, so that it can answer with
/// <see cref="IAnswer"/>; gRPC finds the methods by their names, and wants them virtual.
/// </summary>
[BindServiceMethod(typeof(AdmissionApi), nameof(BindService))]
internal class AdmissionApi(Router router, Gate gate, Closing closing)
{
    private static readonly Method<DecideRequest, IAnswer> DecideMethod = Methods.Of<DecideRequest, IAnswer>(
        Descriptor, IAnswer.Marshaller);
    private static readonly Method<ReleaseRequest, IAnswer> ReleaseMethod = Methods.Of<ReleaseRequest, IAnswer>(
        Descriptor, IAnswer.Marshaller);
    private static readonly Method<RenewRequest, IAnswer> RenewMethod = Methods.Of<RenewRequest, IAnswer>(Descriptor, IAnswer.Marshaller);
    private static readonly Method<ReceivedBatch, IAnswer> ExchangeMethod =
        new(MethodType.DuplexStreaming, Descriptor.FullName, nameof(Exchange), ReceivedBatch.Marshaller, IAnswer.Marshaller);

    /// <summary>Reflection looks for it here.</summary>
    public static ServiceDescriptor Descriptor => AdmissionService.Descriptor;

    public static void BindService(ServiceBinderBase binder, AdmissionApi? api)
    {
        binder.AddMethod(DecideMethod, api is null ? null! : new UnaryServerMethod<DecideRequest, IAnswer>(api.Decide));
        binder.AddMethod(ReleaseMethod, api is null ? null! : new UnaryServerMethod<ReleaseRequest, IAnswer>(api.Release));
        binder.AddMethod(RenewMethod, api is null ? null! : new UnaryServerMethod<RenewRequest, IAnswer>(api.Renew));
        binder.AddMethod(ExchangeMethod, api is null ? null! : new DuplexStreamingServerMethod<ReceivedBatch, IAnswer>(api.Exchange));
    }

    public virtual Task<IAnswer> Decide(DecideRequest request, ServerCallContext context) => DecideAsync(request, Call.Of(context));

    public virtual Task<IAnswer> Release(ReleaseRequest request, ServerCallContext context) => ReleaseAsync(request, Call.Of(context));

    public virtual Task<IAnswer> Renew(RenewRequest request, ServerCallContext context) => RenewAsync(request, Call.Of(context));

    public virtual Task Exchange(
        IAsyncStreamReader<ReceivedBatch> requests, IServerStreamWriter<IAnswer> responses, ServerCallContext context) =>
        new Exchange(router, gate, Call.Of(context)).RunAsync(requests, responses, closing.Token);

    public Task<IAnswer> DecideAsync(DecideRequest request, Call call) => router.CallAsync(
        router.Find(request.Domain, call.Http), DecideMethod, request, call,
        static (domain, request, call) => RunAsync(domain, new DecideStep(request), call, request.RequestType));

    // These two do no harm after their caller has gone, and a release does good.
    public Task<IAnswer> ReleaseAsync(ReleaseRequest request, Call call) => router.CallAsync(
        router.Find(request.Domain, call.Http), ReleaseMethod, request, call,
        static (domain, request, _) => RunAsync(domain, new ReleaseStep(request), default));

    public Task<IAnswer> RenewAsync(RenewRequest request, Call call) => router.CallAsync(
        router.Find(request.Domain, call.Http), RenewMethod, request, call,
        static (domain, request, _) => RunAsync(domain, new RenewStep(request), default));

    private static async Task<IAnswer> RunAsync(Domain domain, Step step, Call call, string requestType = "")
    {
        await new Batch([step], call.Cancel).RunAsync(domain);
        return step.Refusal is not { } refusal ? step
            : step is DecideStep { Result.Outcome: DecideOutcome.UnknownRequestType } && domain.Ledger.Term?.Serving is { } serving
                ? throw RequestChecks.UnknownType(requestType, serving.Version, serving.Loaded.Plan.Model.RequestTypes)
            : throw refusal;
    }
}
