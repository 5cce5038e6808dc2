using System.Net;
using System.Net.Sockets;

namespace AdmissionControl.Tests.Replicas;

/// <summary>Carries connections to a loopback server. Cut, it leaves their sockets open, and delivers what it held once mended.</summary>
internal sealed class Cable : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Uri _server;
    private volatile CancellationTokenSource _connections = new();
    private volatile TaskCompletionSource? _cut;

    public Cable(Uri server)
    {
        _server = server;
        _listener.Start();
        _ = AcceptAsync();
    }

    public Uri Url => new($"http://{_listener.LocalEndpoint}");

    /// <summary>Requests still arrive, and their answers are dropped.</summary>
    public bool HoldsAnswers { get; set; }

    /// <summary>New connections are left open and never answered, as when a firewall drops their packets.</summary>
    public bool IgnoresNewConnections { get; set; }

    public int IgnoredConnections { get; private set; }

    public void Cut() => _cut = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Mend() => Interlocked.Exchange(ref _cut, null)?.SetResult();

    /// <summary>Closes every connection, and carries new ones as usual.</summary>
    public void Reset()
    {
        Interlocked.Exchange(ref _connections, new()).Cancel();
        HoldsAnswers = false;
    }

    public void Dispose()
    {
        _listener.Dispose();
        _connections.Cancel();
        _connections.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (await _listener.AcceptTcpClientAsync() is var client)
        {
            if (IgnoresNewConnections)
            {
                IgnoredConnections++;
                _connections.Token.Register(client.Dispose);
            }
            else
            {
                _ = CarryAsync(client, _connections.Token);
            }
        }
    }

    private async Task CarryAsync(TcpClient client, CancellationToken closed)
    {
        using var near = client;
        using var far = new TcpClient { NoDelay = near.NoDelay = true };
        await far.ConnectAsync(_server.Host, _server.Port, closed);
        await Task.WhenAny(CopyAsync(near, far, () => false), CopyAsync(far, near, () => HoldsAnswers));

        async Task CopyAsync(TcpClient from, TcpClient to, Func<bool> drops)
        {
            var buffer = new byte[65_536];
            while (await from.GetStream().ReadAsync(buffer, closed) is > 0 and var count)
            {
                await (_cut?.Task ?? Task.CompletedTask).WaitAsync(closed);
                await to.GetStream().WriteAsync(buffer.AsMemory(0, drops() ? 0 : count), closed);
            }
        }
    }
}
