using System.Net;
using System.Threading.Channels;
using Admission.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Tests.Client;

/// <summary>A mock admission server on loopback. It passes every operation that it receives to the test, and never answers.</summary>
internal sealed class SilentDecider : AdmissionService.AdmissionServiceBase
{
    private readonly Channel<Operation> _operations = Channel.CreateUnbounded<Operation>();

    public static async Task<RunningServer> StartAsync()
    {
        var service = new SilentDecider();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(
            kestrel => kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = HttpProtocols.Http2));
        builder.Services.AddSingleton(service).AddGrpc();

        var app = builder.Build();
        app.MapGrpcService<SilentDecider>();
        await app.StartAsync(Eventually.Cancel);
        return new RunningServer(app, service._operations.Reader);
    }

    public override async Task Exchange(
        IAsyncStreamReader<ExchangeRequest> requestStream, IServerStreamWriter<ExchangeResponse> responseStream, ServerCallContext context)
    {
        await foreach (var batch in requestStream.ReadAllAsync(context.CancellationToken))
        {
            foreach (var operation in batch.Operations)
            {
                await _operations.Writer.WriteAsync(operation, context.CancellationToken);
            }
        }
    }

    /// <summary>The started server, and the operations that it has received.</summary>
    internal sealed record RunningServer(WebApplication App, ChannelReader<Operation> Operations) : IAsyncDisposable
    {
        public Uri Url => new(App.Urls.Single());

        public ValueTask DisposeAsync() => App.DisposeAsync();
    }
}
