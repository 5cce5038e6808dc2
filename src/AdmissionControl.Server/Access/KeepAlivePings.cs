using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace AdmissionControl.Server;

/// <summary>
/// HTTP/2 pings. A peer that has vanished with its socket open is otherwise noticed only when TCP gives up, which on an idle
/// stream is never. A connection is pinged after one silent period, and closed after another.
/// </summary>
internal static class KeepAlivePings
{
    public static readonly TimeSpan DefaultPeriod = TimeSpan.FromSeconds(10);

    public static void PingEvery(this Http2Limits limits, TimeSpan period)
    {
        limits.KeepAlivePingDelay = period;
        limits.KeepAlivePingTimeout = period;
    }

    public static SocketsHttpHandler PingEvery(this SocketsHttpHandler handler, TimeSpan period)
    {
        handler.KeepAlivePingDelay = period;
        handler.KeepAlivePingTimeout = period;
        return handler;
    }
}
