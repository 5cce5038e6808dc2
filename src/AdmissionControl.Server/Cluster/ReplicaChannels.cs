using System.Security.Cryptography;
using AdmissionControl.Server.Configuration;
using AdmissionControl.Storage;
using Grpc.Net.Client;

namespace AdmissionControl.Server.Cluster;

/// <summary>Keeps one gRPC channel to each replica that calls have been forwarded to.</summary>
internal sealed class ReplicaChannels(TimeSpan pingPeriod) : IDisposable
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(2);

    private readonly Dictionary<ChannelKey, GrpcChannel> _channels = [];

    /// <param name="view">The replicas that there are. Making a new channel closes those to any other.</param>
    public GrpcChannel GetOrConnect(Replica replica, ClusterView view)
    {
        var key = ChannelKey.Of(replica);
        lock (_channels)
        {
            if (_channels.TryGetValue(key, out var channel))
            {
                return channel;
            }

            CloseChannelsToDepartedReplicas(view);
            channel = Connect(replica);
            _channels.Add(key, channel);
            return channel;
        }
    }

    public void Dispose()
    {
        lock (_channels)
        {
            foreach (var channel in _channels.Values)
            {
                channel.Dispose();
            }
        }
    }

    private void CloseChannelsToDepartedReplicas(ClusterView view)
    {
        var present = view.Replicas.Values.Select(ChannelKey.Of);
        foreach (var key in _channels.Keys.Except(present).ToList())
        {
            _channels[key].Dispose();
            _channels.Remove(key);
        }
    }

    private GrpcChannel Connect(Replica replica)
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            EnableMultipleHttp2Connections = true,
            ConnectTimeout = ConnectTimeout,
        };
        handler.PingEvery(pingPeriod);

        // A replica's certificate seldom names the address by which it is reached, so it is recognised by the hash that it announced.
        handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, _) =>
            certificate is not null && certificate.GetCertHashString(HashAlgorithmName.SHA256) == replica.Certificate;

        return GrpcChannel.ForAddress(replica.Url, new GrpcChannelOptions
        {
            // Given a bare handler, gRPC would back off between tries to connect. Given an HttpClient, it does not.
            HttpClient = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan },
            DisposeHttpClient = true,
            MaxReceiveMessageSize = null,
        });
    }

    private readonly record struct ChannelKey(string Url, string? CertificateHash)
    {
        public static ChannelKey Of(Replica replica) => new(replica.Url, replica.Certificate);
    }
}
