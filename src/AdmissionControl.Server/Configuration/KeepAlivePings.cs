using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace AdmissionControl.Server.Configuration;

/// <summary>
/// Turns on HTTP/2 pings: a connection is pinged after one silent period, and closed after another. Without them, a peer that
/// has vanished with its socket open is noticed only when TCP gives up, which never happens on an idle stream.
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
