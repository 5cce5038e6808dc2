using Admission.V1;
using Google.Rpc;
using Grpc.Health.V1;
using Grpc.Reflection;
using Microsoft.Extensions.DependencyInjection;
using ReflectionV1 = Grpc.Reflection.V1.ServerReflection;
using ReflectionV1Alpha = Grpc.Reflection.V1Alpha.ServerReflection;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace AdmissionControl.Server.Api.Grpc;

/// <summary>
/// Registers gRPC reflection, as both v1 and v1alpha. The library alone would know only the types that the services name. The details of
/// an error are not among them, so a tool such as grpcurl would show the fields at fault as base64.
/// </summary>
internal static class GrpcReflection
{
    private static ServiceDescriptor[] Services =>
        [AdmissionService.Descriptor, OperatorService.Descriptor, Health.Descriptor, ReflectionV1.Descriptor, ReflectionV1Alpha.Descriptor];

    public static void AddReflection(this IServiceCollection services)
    {
        // The library adds its own instances only if there are none yet.
        services.AddSingleton(_ => new ReflectionV1ServiceImpl(ListServiceNames(), ListSymbols()));
        services.AddSingleton(_ => new ReflectionServiceImpl(ListServiceNames(), ListSymbols()));
        services.AddGrpcReflection();
    }

    private static IEnumerable<string> ListServiceNames() => Services.Select(service => service.FullName);

    private static SymbolRegistry ListSymbols() =>
        SymbolRegistry.FromFiles([.. Services.Select(service => service.File), Status.Descriptor.File, BadRequest.Descriptor.File]);
}
