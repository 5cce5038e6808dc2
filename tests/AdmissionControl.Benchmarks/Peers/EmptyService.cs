using System.Net;
using Admission.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// A service that does nothing, on the same stack and settings as our server, to show the highest possible rate. An empty request gets
/// an empty answer. A real one gets a fixed answer of the usual size, which shows what the messages alone cost.
/// </summary>
internal sealed class EmptyService : AdmissionService.AdmissionServiceBase
{
    private static readonly Task<DecideResponse> Empty = Task.FromResult(new DecideResponse());
    private static readonly Task<ReleaseResponse> Released = Task.FromResult(new ReleaseResponse { Released = true });
    private static readonly Task<DecideResponse> Admitted = Task.FromResult(new DecideResponse
    {
        Admitted = true,
        LeaseId = new string('1', Workload.IdLength),
        Pattern = "path1",
        Uses = { ["Essen>Wesel"] = 1, ["Wesel>Aachen"] = 1, ["Aachen>Koeln"] = 1 },
        ExpireTime = Timestamp.FromDateTime(DateTime.UtcNow),
        Reason = Reason.Admitted,
        PlanVersion = 1,
    });

    /// <summary>Starts the service in a child process.</summary>
    public static ServerProcess Start() => ServerProcess.Start(["dotnet", typeof(EmptyService).Assembly.Location, "empty"]);

    /// <summary>Serves for 15 minutes at most, so that it does not run on if the benchmark is killed.</summary>
    public static async Task RunAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.Http2.MaxStreamsPerConnection = Server.ApiLimits.MaxCallsOnAConnection;
            kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = HttpProtocols.Http2);
        });
        builder.Services.AddSingleton<EmptyService>().AddGrpc();

        await using var app = builder.Build();
        app.MapGrpcService<EmptyService>();
        await app.StartAsync();
        Console.WriteLine($"Serving gRPC on {app.Urls.Single()} and HTTP on {app.Urls.Single()}");
        await Task.Delay(TimeSpan.FromMinutes(15), app.Lifetime.ApplicationStopping);
    }

    public override Task<DecideResponse> Decide(DecideRequest request, ServerCallContext context) =>
        request.RequestType.Length == 0 ? Empty : Admitted;

    public override Task<ReleaseResponse> Release(ReleaseRequest request, ServerCallContext context) => Released;
}
