using System.Net;
using System.Threading.Channels;
using Admission.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Tests.Client;

/// <summary>
/// A mock server on loopback, for what a real one cannot be made to do: to answer in a chosen order, or as an older release does.
/// It has Exchange, ListLeases with no filters and, if the test wants it, WatchLeases. Any other call is unimplemented.
/// </summary>
internal sealed class ScriptedServer : IAsyncDisposable
{
    private WebApplication _app = null!;

    public Uri Url => new(_app.Urls.Single());

    public Func<Operation, Task<Outcome>> Answer { get; set; } = operation => Task.FromResult(AnswerAsOlderRelease(operation));

    public bool HasWatch { get; init; }

    /// <summary>The request of each watch that has been opened.</summary>
    public Channel<WatchLeasesRequest> Watches { get; } = Channel.CreateUnbounded<WatchLeasesRequest>();

    /// <summary>What the open watch does next: it sends a <see cref="WatchLeasesResponse"/>, or ends with a <see cref="Status"/>.</summary>
    public Channel<object> WatchScript { get; } = Channel.CreateUnbounded<object>();

    /// <summary>Grants and renews everything, with no revision. A lease's id is its label.</summary>
    public static Outcome AnswerAsOlderRelease(Operation operation) => operation.CallCase switch
    {
        Operation.CallOneofCase.Decide => new() { Decide = new() { Admitted = true, LeaseId = operation.Decide.Label } },
        Operation.CallOneofCase.Release => new() { Release = new() { Released = true } },
        Operation.CallOneofCase.Renew => new()
        {
            Renew = new() { Results = { operation.Renew.LeaseIds.Select(id => new RenewResult { LeaseId = id, Renewed = true }) } },
        },
        _ => new() { Error = new() { Code = (int)StatusCode.InvalidArgument, Message = "call: give decide, release or renew" } },
    };

    public async Task StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(
            kestrel => kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = HttpProtocols.Http2));
        builder.Services.AddSingleton(new Admissions(this)).AddGrpc();

        _app = builder.Build();
        _app.MapGrpcService<Admissions>();
        _app.MapGrpcService<Operators>();
        await _app.StartAsync(Eventually.Cancel);
    }

    public void Send(LeaseEventKind kind, string leaseId)
    {
        var leaseEvent = new LeaseEvent { Kind = kind, LeaseId = leaseId, Revision = 1 };
        WatchScript.Writer.TryWrite(new WatchLeasesResponse { Events = { leaseEvent } });
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private sealed class Admissions(ScriptedServer script) : AdmissionService.AdmissionServiceBase
    {
        public override async Task Exchange(
            IAsyncStreamReader<ExchangeRequest> requests, IServerStreamWriter<ExchangeResponse> responses, ServerCallContext context)
        {
            await foreach (var batch in requests.ReadAllAsync(context.CancellationToken))
            {
                var outcomes = await Task.WhenAll(batch.Operations.Select(script.Answer));
                await responses.WriteAsync(new ExchangeResponse { Outcomes = { outcomes } }, context.CancellationToken);
            }
        }

        public override async Task WatchLeases(
            WatchLeasesRequest request, IServerStreamWriter<WatchLeasesResponse> responses, ServerCallContext context)
        {
            script.Watches.Writer.TryWrite(request);
            if (!script.HasWatch)
            {
                throw new RpcException(new Status(StatusCode.Unimplemented, "Method is unimplemented."));
            }

            await foreach (var step in script.WatchScript.Reader.ReadAllAsync(context.CancellationToken))
            {
                if (step is Status status)
                {
                    throw new RpcException(status);
                }

                await responses.WriteAsync((WatchLeasesResponse)step, context.CancellationToken);
            }
        }
    }

    private sealed class Operators : OperatorService.OperatorServiceBase
    {
        public override Task<ListLeasesResponse> ListLeases(ListLeasesRequest request, ServerCallContext context) =>
            Task.FromResult(new ListLeasesResponse { Leases = { new ActiveLease { LeaseId = "any", ExpireTime = new() } } });
    }
}
