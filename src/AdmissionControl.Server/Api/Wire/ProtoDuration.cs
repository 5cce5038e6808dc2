using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Server.Api.Wire;

/// <summary>Makes the messages for latencies. Going through a <see cref="TimeSpan"/> would round them to 100 nanoseconds.</summary>
internal static class ProtoDuration
{
    public static Duration FromNanoseconds(long nanoseconds) => new()
    {
        Seconds = nanoseconds / Duration.NanosecondsPerSecond,
        Nanos = (int)(nanoseconds % Duration.NanosecondsPerSecond),
    };
}
