using System.Globalization;
using System.Xml;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes random traces with their times and durations in each form, and reads them back.</summary>
public sealed class TracePropertyTests
{
    private static readonly Model Link = Plans.Link(1).Model;

    // Each format, and the milliseconds of the smallest step that it can show.
    private static readonly (string Format, int Step)[] FormatsWithZone =
    [
        ("yyyy-MM-dd'T'HH:mm:sszzz", 1000), ("yyyy-MM-dd'T'HH:mm:ss.fffffff'00'zzz", 1), ("yyyy-MM-dd HH:mm:ss.fff zzz", 1),
        ("yyyy-MM-dd'T'HH:mmzzz", 60_000), ("dd/MMM/yyyy:HH:mm:ss zzz", 1000),
    ];

    private static readonly (string Format, int Step)[] FormatsInUtc =
    [
        ("yyyy-MM-dd'T'HH:mm:ss'Z'", 1000), ("yyyy-MM-dd HH:mm:ss,fff", 1), ("yyyy-MM-dd HH:mm:ss'+00'", 1000),
        ("yyyyMMdd'T'HHmmss'Z'", 1000), ("yyyy/MM/dd H:mm:ss 'UTC'", 1000), ("dd.MM.yyyy HH:mm:ss", 1000), ("r", 1000),
        ("MMM d, yyyy h:mm:ss tt", 1000), ("yyyyMMddHHmmss", 1000), ("yyyy-MM-dd HH:mm", 60_000),
    ];

    [Fact]
    public void Times_are_read_back() => Tally.OfSeeds(200, (random, tally) =>
    {
        var form = DrawTimeForm(random);
        var times = DrawTimes(random, form.Step);
        var file = Save(random, form.Heading, "duration", times.Select(time => (form.Write(time), (object)"1")), form.IsOnlyInWorkbook);

        RoundTrips.ShowingOnFailure(file, () => AssertTimes(times, TraceFile.Read(file, Link).Valid()));
        tally.Count(form.Kind);
    }).AssertAllReached(atLeast: 2);

    [Fact]
    public void Dates_with_slashes_are_read_back_or_ask_for_their_order() => Tally.OfSeeds(60, (random, tally) =>
    {
        var (format, order) = random.Pick(("dd/MM/yyyy HH:mm:ss", DateOrder.DayFirst), ("M/d/yyyy h:mm:ss tt", DateOrder.MonthFirst));
        var times = DrawTimes(random, step: 1000);
        var cells = times.Select(time => ((object)time.ToString(format, CultureInfo.InvariantCulture), (object)"1"));
        var file = Save(random, "time", "duration", cells, isOnlyInWorkbook: false);
        var isUnsettled = times.TrueForAll(time => time.Day <= 12) && times.Exists(time => time.Day != time.Month);

        var read = TraceFile.Read(file, Link);
        if (isUnsettled)
        {
            Assert.Null(read.Value);
            Assert.Contains("--date-order", read.Faults[0].Message);
            read = TraceFile.Read(file, Link, new TableOptions { DateOrder = order });
        }

        AssertTimes(times, read.Valid());
        tally.Count(isUnsettled ? "refused" : "settled");
    }).AssertAllReached(atLeast: 2, "refused", "settled");

    [Fact]
    public void Durations_are_read_back() => Tally.OfSeeds(200, (random, tally) =>
    {
        var (heading, write) = random.Pick<(string, Func<TimeSpan, object>)>(
            ("duration", span => $"{span.TotalSeconds}"),
            ("Duration (ms)", span => $"{span.TotalMilliseconds}"),
            ("duration_us", span => $"{span.TotalMicroseconds}"),
            ("Holding time [min]", span => $"{span.TotalMinutes:0.000000000}"),
            ("Duration in hours", span => $"{span.TotalHours:0.000000000000}".Replace('.', ',')),
            ("duration", span => $"{span.TotalMilliseconds}{random.Pick("ms", " ms", " msec")}"),
            ("Duration (ms)", span => $"{span.TotalSeconds} {random.Pick("s", "sec", "seconds")}"),
            ("duration", span => $"{(int)span.TotalHours}h{span.Minutes}m{span.Seconds}s{span.Milliseconds}ms"),
            ("duration", span => $"{span.Days} days, {span.Hours} hours {span.Minutes} min {span.TotalSeconds % 60} s"),
            ("duration", span => $"{(int)span.TotalHours:00}:{span:mm\\:ss\\.ff}"),
            ("lifetime", span => $"{span:c}"),
            ("duration", span => XmlConvert.ToString(span)));
        var mostQuarterSeconds = random.Pick(400, 1_000_000);
        var spans = Enumerable.Range(0, 4).Select(_ => TimeSpan.FromMilliseconds(250L * random.Next(1, mostQuarterSeconds))).ToList();
        var file = Save(random, "time", heading, spans.Select((span, time) => ((object)$"{time}", write(span))), isOnlyInWorkbook: false);

        RoundTrips.ShowingOnFailure(file, () =>
        {
            var requests = TraceFile.Read(file, Link).Valid();
            Assert.Equal(spans.Select(span => span.TotalSeconds), requests.Select(request => Math.Round(request.DurationSeconds, 6)));
        });
        tally.Count(heading);
    }).AssertAllReached(atLeast: 2);

    private static TimeForm DrawTimeForm(Random random)
    {
        var zone = TimeSpan.FromMinutes(random.Pick(0, 60, -300, 330, -210, 765));
        var zoned = random.Pick(FormatsWithZone);
        var plain = random.Pick(FormatsInUtc);
        var heading = random.Pick("time", "Timestamp", "Start Time", "timestamp (UTC)");
        return random.Pick<TimeForm>(
            new("with a zone", heading, zoned.Step, time => time.ToOffset(zone).ToString(zoned.Format, CultureInfo.InvariantCulture)),
            new("in UTC", heading, plain.Step, time => time.ToString(plain.Format, CultureInfo.InvariantCulture)),
            new("epoch seconds", heading, Step: 1, time => $"{time.ToUnixTimeMilliseconds() / 1000m}"),
            new("epoch milliseconds", random.Pick(heading, "time_ms", "Time (ms)"), Step: 1, time => $"{time.ToUnixTimeMilliseconds()}"),
            new("epoch nanoseconds", random.Pick(heading, "ts_ns"), Step: 1, time => $"{time.ToUnixTimeMilliseconds()}000000"),
            new("Excel date", heading, Step: 1000, time => new Workbooks.Formatted(time.UtcDateTime.ToOADate(), "yyyy-mm-dd hh:mm:ss"))
            {
                IsOnlyInWorkbook = true,
            });
    }

    /// <summary>Draws times in order, within about a day.</summary>
    private static List<DateTimeOffset> DrawTimes(Random random, int step)
    {
        var start = random.NextInt64(1_000_000_000_000, 2_000_000_000_000);
        var times = Enumerable.Range(0, 4).Select(_ => (start + random.Next(100_000_000)) / step * step);
        return [.. times.Order().Select(DateTimeOffset.FromUnixTimeMilliseconds)];
    }

    private static SourceFile Save(
        Random random, string timeHeading, string durationHeading, IEnumerable<(object Time, object Duration)> cells, bool isOnlyInWorkbook)
    {
        List<object?[]> rows = [[timeHeading, "request type", durationHeading]];
        rows.AddRange(cells.Select(cell => new[] { cell.Time, "flow", cell.Duration }));
        return Spreadsheets.Save(random, rows, isWorkbook: isOnlyInWorkbook || random.OneIn(8));
    }

    private static void AssertTimes(List<DateTimeOffset> expected, List<TracedRequest> requests) =>
        Assert.Equal(
            expected.Select(time => time.ToUnixTimeMilliseconds()),
            requests.Select(request => (long)Math.Round(1000 * request.Seconds)));

    /// <param name="Step">The milliseconds of the smallest step that the form can show.</param>
    private sealed record TimeForm(string Kind, string Heading, int Step, Func<DateTimeOffset, object> Write)
    {
        public bool IsOnlyInWorkbook { get; init; }
    }
}
