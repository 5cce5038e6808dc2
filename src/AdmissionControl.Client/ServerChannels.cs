using Grpc.Net.Client;

namespace AdmissionControl.Client;

/// <summary>The channels for the calls that an Exchange cannot carry. Each of the given servers gets one when it is first needed.</summary>
internal sealed class ServerChannels(Uri[] servers, AdmissionClientOptions options) : IDisposable
{
    // A watch is silent for most of the time, so only pings can tell that its server has vanished.
    private static readonly TimeSpan PingPeriod = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly GrpcChannel?[] _channels = new GrpcChannel?[servers.Length];
    private int _serverIndex;
    private bool _disposed;

    /// <summary>Gives the channel of the server that is in use.</summary>
    public GrpcChannel GetOrOpen()
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_disposed, typeof(AdmissionClient));
            var server = servers[_serverIndex];
            return _channels[_serverIndex] ??= Transport.CreateChannel(server, server.IdnHost, options, PingPeriod);
        }
    }

    /// <summary>Moves on to the next server, unless another call that failed on this channel has done so already.</summary>
    public void MoveOnFrom(GrpcChannel failed)
    {
        lock (_lock)
        {
            if (_channels[_serverIndex] == failed)
            {
                _serverIndex = (_serverIndex + 1) % servers.Length;
            }
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            foreach (var channel in _channels)
            {
                channel?.Dispose();
            }
        }
    }
}
