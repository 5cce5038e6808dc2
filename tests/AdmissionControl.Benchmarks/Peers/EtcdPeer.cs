using System.Net;
using AdmissionControl.Tests;
using Etcdserverpb;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Benchmarks;

/// <summary>Three members of etcd for <see cref="EtcdLoad"/>. Calls go to their leader, which saves the peer a hop.</summary>
internal sealed class EtcdPeer : IDisposable
{
    private readonly EtcdMembers _members;
    private readonly GrpcChannel _channel;

    public EtcdPeer(int maxOperationsInTransaction)
    {
        _members = new EtcdMembers("etcd", count: 3, "--max-txn-ops", $"{maxOperationsInTransaction}");
        try
        {
            var leader = FindLeader();
            Leader = IPEndPoint.Parse(leader.Authority);
            _channel = Connect(leader);
        }
        catch
        {
            _members.Dispose();
            throw;
        }
    }

    public IPEndPoint Leader { get; }

    /// <summary>For setting up and checking. The load itself goes through a <see cref="RawGrpcConnection"/>.</summary>
    public KV.KVClient Keys => new(_channel);

    public void Dispose()
    {
        _channel.Dispose();
        _members.Dispose();
    }

    private static GrpcChannel Connect(Uri member) =>
        GrpcChannel.ForAddress(member, new GrpcChannelOptions
        {
            HttpHandler = new SocketsHttpHandler { UseProxy = false },
            DisposeHttpClient = true,
        });

    private static bool IsLeader(Uri member)
    {
        using var channel = Connect(member);
        try
        {
            var status = new Maintenance.MaintenanceClient(channel).Status(new StatusRequest(), deadline: DateTime.UtcNow.AddSeconds(2));
            return status.Leader == status.Header.MemberId;
        }
        catch (RpcException)
        {
            // The member is still starting.
            return false;
        }
    }

    private Uri FindLeader()
    {
        for (var attempt = 0; attempt < 50; attempt++)
        {
            if (_members.Urls.FirstOrDefault(IsLeader) is { } leader)
            {
                return leader;
            }

            Thread.Sleep(200);
        }

        throw new TimeoutException("The peer's etcd elected no leader.");
    }
}
