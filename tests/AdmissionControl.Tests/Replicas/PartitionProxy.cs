using System.Net;
using System.Net.Sockets;

namespace AdmissionControl.Tests.Replicas;

/// <summary>
/// A TCP proxy to a loopback server, with which a test simulates network faults. During a partition the sockets stay open and no
/// data passes. The data that was held up is delivered when the partition heals.
/// </summary>
internal sealed class PartitionProxy : IDisposable
{
    private const int BufferBytes = 65_536;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Uri _server;

    // Cancelling this closes every connection that is open.
    private volatile CancellationTokenSource _connections = new();

    // This is set during a partition, and completes when the partition heals.
    private volatile TaskCompletionSource? _healed;

    public PartitionProxy(Uri server)
    {
        _server = server;
        _listener.Start();
        _ = AcceptAsync();
    }

    public Uri Url => new($"http://{_listener.LocalEndpoint}");

    /// <summary>While this is set, requests still reach the server, but its responses are dropped.</summary>
    public bool DropsResponses { get; set; }

    /// <summary>While this is set, new connections are left open and never answered, as when a firewall drops their packets.</summary>
    public bool IgnoresNewConnections { get; set; }

    public int IgnoredConnections { get; private set; }

    public void Partition() => _healed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Heal() => Interlocked.Exchange(ref _healed, null)?.SetResult();

    /// <summary>Closes every connection and stops dropping responses. It does not heal a partition.</summary>
    public void Reset()
    {
        Interlocked.Exchange(ref _connections, new()).Cancel();
        DropsResponses = false;
    }

    public void Dispose()
    {
        _listener.Dispose();
        _connections.Cancel();
        _connections.Dispose();
    }

    /// <summary>Runs until the listener is disposed of, which makes the pending accept throw.</summary>
    private async Task AcceptAsync()
    {
        while (true)
        {
            var client = await _listener.AcceptTcpClientAsync();
            if (IgnoresNewConnections)
            {
                IgnoredConnections++;
                _connections.Token.Register(client.Dispose);
            }
            else
            {
                _ = ForwardAsync(client, _connections.Token);
            }
        }
    }

    private async Task ForwardAsync(TcpClient accepted, CancellationToken closed)
    {
        using var client = accepted;
        client.NoDelay = true;
        using var server = new TcpClient { NoDelay = true };
        await server.ConnectAsync(_server.Host, _server.Port, closed);

        var requests = CopyAsync(client, server, shouldDrop: () => false, closed);
        var responses = CopyAsync(server, client, shouldDrop: () => DropsResponses, closed);
        await Task.WhenAny(requests, responses);
    }

    private async Task CopyAsync(TcpClient from, TcpClient to, Func<bool> shouldDrop, CancellationToken closed)
    {
        var buffer = new byte[BufferBytes];
        int count;
        while ((count = await from.GetStream().ReadAsync(buffer, closed)) > 0)
        {
            if (_healed is { } healed)
            {
                await healed.Task.WaitAsync(closed);
            }

            if (!shouldDrop())
            {
                await to.GetStream().WriteAsync(buffer.AsMemory(0, count), closed);
            }
        }
    }
}
