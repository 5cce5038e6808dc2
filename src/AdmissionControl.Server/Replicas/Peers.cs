using System.Security.Cryptography;
using AdmissionControl.Storage;
using Google.Rpc;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Server;

/// <summary>Passes calls on to other replicas.</summary>
internal sealed class Peers(TimeSpan pingPeriod) : IDisposable
{
    private readonly Dictionary<(string Url, string? Certificate), GrpcChannel> _channels = [];

    public async Task<TOut> CallAsync<TIn, TOut>(EtcdCluster cluster, Replica leader, Method<TIn, TOut> method, TIn request, Call call)
        where TIn : class
        where TOut : class
    {
        var headers = new Metadata { { Voucher.Header, Voucher.For(call.Http, cluster.Secret) } };
        try
        {
            using var sent = ChannelTo(leader, cluster.View).CreateCallInvoker()
                .AsyncUnaryCall(method, null, new CallOptions(headers, cancellationToken: call.Cancel), request);

            // A paused leader never answers, so the call is given up once etcd has given that replica up.
            while (!sent.ResponseAsync.IsCompleted && cluster.IsLive && cluster.View.Replicas.Values.Any(known => known.Url == leader.Url))
            {
                await ((Task)sent.ResponseAsync.WaitAsync(EtcdCluster.Period)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            return sent.ResponseAsync.IsCompleted ? await sent.ResponseAsync : throw Unreachable();
        }
        catch (RpcException error) when (error is not Refusal)
        {
            call.Cancel.ThrowIfCancellationRequested();
            var violations = error.GetRpcStatus()?.GetDetail<BadRequest>()?.FieldViolations ?? [];
            throw error.Status.DebugException is not null || error.StatusCode is StatusCode.Cancelled or StatusCode.Internal
                ? Unreachable()
                : new Refusal(
                    error.StatusCode, error.Status.Detail, [.. violations.Select(bad => new Violation(bad.Field, bad.Description))]);
        }
        catch (ObjectDisposedException)
        {
            throw Unreachable();
        }

        Refusal Unreachable() => new(StatusCode.Unavailable, $"the domain's leader, {leader.Url}, did not answer", []);
    }

    public void Dispose()
    {
        lock (_channels)
        {
            _channels.Values.ToList().ForEach(channel => channel.Dispose());
        }
    }

    private GrpcChannel Connect(Replica replica) => GrpcChannel.ForAddress(replica.Url, new GrpcChannelOptions
    {
        // An HttpClient, unlike a bare handler, has no pause of its own between tries to connect.
        HttpClient = new HttpClient(new SocketsHttpHandler
        {
            UseProxy = false,
            EnableMultipleHttp2Connections = true,
            ConnectTimeout = TimeSpan.FromSeconds(2),

            // A replica is reached by an address that its certificate seldom names, so it is known by the certificate itself.
            SslOptions =
            {
                RemoteCertificateValidationCallback = (_, shown, _, _) =>
                    shown is not null && shown.GetCertHashString(HashAlgorithmName.SHA256) == replica.Certificate,
            },
        }.PingEvery(pingPeriod))
        { Timeout = Timeout.InfiniteTimeSpan },
        DisposeHttpClient = true,
        MaxReceiveMessageSize = null,
    });

    private GrpcChannel ChannelTo(Replica replica, ClusterView view)
    {
        lock (_channels)
        {
            if (_channels.TryGetValue((replica.Url, replica.Certificate), out var channel))
            {
                return channel;
            }

            foreach (var gone in _channels.Keys.Except(view.Replicas.Values.Select(known => (known.Url, known.Certificate))).ToList())
            {
                _channels.Remove(gone, out var old);
                old!.Dispose();
            }

            return _channels[(replica.Url, replica.Certificate)] = Connect(replica);
        }
    }
}
