namespace AdmissionControl.Formats;

/// <summary>
/// A unit of time. One of its two numbers is 1, because multiplying by 0.001, which is not exact in binary, would add an error.
/// </summary>
internal sealed record TimeUnit(string Name, double Seconds = 1, double PerSecond = 1)
{
    public const string Expected = "a unit of time such as ms, s, min or h";

    public static TimeUnit Second { get; } = new("s");

    public static TimeUnit Millisecond { get; } = new("ms", PerSecond: 1e3);

    public static TimeUnit Microsecond { get; } = new("us", PerSecond: 1e6);

    public static TimeUnit Nanosecond { get; } = new("ns", PerSecond: 1e9);

    /// <summary>Returns null unless the text names a unit of time. Micro has two signs in Unicode.</summary>
    public static TimeUnit? Parse(string text) => text.ToLowerInvariant() switch
    {
        "ns" or "nsec" or "nsecs" or "nanos" or "nanosecond" or "nanoseconds" => Nanosecond,
        "us" or "\u00b5s" or "\u03bcs" or "usec" or "usecs" or "micros" or "microsecond" or "microseconds" => Microsecond,
        "ms" or "msec" or "msecs" or "millis" or "millisecond" or "milliseconds" => Millisecond,
        "s" or "sec" or "secs" or "second" or "seconds" or "sekunden" or "secondes" or "segundos" => Second,
        "m" or "min" or "mins" or "minute" or "minutes" or "minuten" or "minutos" => new TimeUnit("min", Seconds: 60),
        "h" or "hr" or "hrs" or "hour" or "hours" or "stunden" or "heures" or "horas" => new TimeUnit("h", Seconds: 3600),
        "d" or "day" or "days" => new TimeUnit("d", Seconds: 86_400),
        "w" or "week" or "weeks" => new TimeUnit("w", Seconds: 604_800),
        _ => null,
    };

    public double ToSeconds(double count) => count * Seconds / PerSecond;
}
