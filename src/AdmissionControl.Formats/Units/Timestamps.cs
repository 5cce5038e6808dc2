using System.Globalization;
using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>
/// Parses dates with times: ISO 8601 in its usual forms, and what spreadsheets and logs write. With no zone, they are UTC.
/// </summary>
internal static partial class Timestamps
{
    public const string Example = "2030-01-31T12:00:00Z";

    private const int MaxLength = 64;
    private const int MonthsInYear = 12;
    private const int HoursOnClock = 12;

    private const string DatePattern = @"
        (?<year>[0-9]{4}) (?<mark>[-/.]) (?<month>[0-9]{1,2}) \k<mark> (?<day>[0-9]{1,2})
        | (?<year>(19|20)[0-9]{2}) (?<month>[0-9]{2}) (?<day>[0-9]{2}) (?= [T\s_-]? [0-9]{4} | [T\s] [0-9] )
        | (?<day>[0-9]{1,2}) \. (?<month>[0-9]{1,2}) \. (?<year>[0-9]{4})
        | (?<first>[0-9]{1,2}) (?<mark>[-/]) (?<second>[0-9]{1,2}) \k<mark> (?<year>[0-9]{4})
        | (?<day>[0-9]{1,2}) [-/\s] (?<monthName>[a-z]{3,9}) [-/\s] (?<year>[0-9]{4})
        | (?<monthName>[a-z]{3,9}) \s+ (?<day>[0-9]{1,2}) ,? \s (?<year>[0-9]{4})";

    private const string TimePattern = @"
        ( (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{2}) ( : (?<seconds>[0-9]{2} ([.,][0-9]+)?) )?
        | (?<hour>[0-9]{2}) (?<minute>[0-9]{2}) (?<seconds>[0-9]{2} ([.,][0-9]+)?)?
        | (?<=T) (?<hour>[0-9]{2}) )
        ( \s? (?<half>[AP]) M )?
        \s? ( Z | UTC | GMT )? ( (?<sign>[-+\u2212]) (?<zoneHours>[0-9]{1,2}) ( :? (?<zoneMinutes>[0-9]{2}) )? ( \s UTC )? )?";

    private static readonly string[] IsoFormats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK"];
    private static readonly string[] MonthFormats = ["MMM", "MMMM"];

    /// <summary>Returns the seconds since the Unix epoch, or null if the text is no date, or one that needs the unknown order.</summary>
    /// <param name="order">How to read a date such as 01/02/2030, if that is known.</param>
    public static double? ParseSeconds(string text, DateOrder? order)
    {
        // Most traces have this form, which the runtime parses three times as fast.
        if (DateTimeOffset.TryParseExact(text, IsoFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date))
        {
            return (date - DateTimeOffset.UnixEpoch).TotalSeconds;
        }

        var match = Match(text);
        if (!match.Success || ReadDay(match, FindOrder(match) ?? order) is not { } day || ReadTimeOfDay(match) is not { } time)
        {
            return null;
        }

        return (day - DateTime.UnixEpoch).TotalSeconds + time;
    }

    /// <summary>Returns the order that a date shows by itself, as 31/01/2030 does.</summary>
    public static DateOrder? FindOrder(string text) => FindOrder(Match(text));

    /// <summary>Whether the text is a date that could have its day or its month first.</summary>
    public static bool NeedsOrder(string text) =>
        ParseSeconds(text, order: null) is null && ParseSeconds(text, DateOrder.DayFirst) is not null;

    private static Match Match(string text) => DateAndTime().Match(text.Length > MaxLength ? "" : text);

    private static int ReadInteger(Match match, string group) => (int)(Numbers.Parse(match.Groups[group].ValueSpan) ?? 0);

    private static DateOrder? FindOrder(Match match)
    {
        if (ReadInteger(match, "first") > MonthsInYear)
        {
            return DateOrder.DayFirst;
        }

        return ReadInteger(match, "second") > MonthsInYear ? DateOrder.MonthFirst : null;
    }

    private static DateTime? ReadDay(Match match, DateOrder? order)
    {
        var year = ReadInteger(match, "year");
        var (month, day) = ReadMonthAndDay(match, order);
        if (year < 1 || month is < 1 or > MonthsInYear || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return null;
        }

        return new DateTime(year, month, day, 0, 0, 0, DateTimeKind.Utc);
    }

    /// <summary>Returns a month of 0 if it cannot be told.</summary>
    private static (int Month, int Day) ReadMonthAndDay(Match match, DateOrder? order)
    {
        if (match.Groups["monthName"] is { Success: true } name)
        {
            var isMonth = DateTime.TryParseExact(name.Value, MonthFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date);
            return (isMonth ? date.Month : 0, ReadInteger(match, "day"));
        }

        if (!match.Groups["first"].Success)
        {
            return (ReadInteger(match, "month"), ReadInteger(match, "day"));
        }

        var first = ReadInteger(match, "first");
        var second = ReadInteger(match, "second");
        if (order == DateOrder.MonthFirst || first == second)
        {
            return (first, second);
        }

        return (order == DateOrder.DayFirst ? second : 0, first);
    }

    /// <summary>Returns the seconds since midnight in UTC, or null if a part is out of range.</summary>
    private static double? ReadTimeOfDay(Match match)
    {
        var hour = ReadInteger(match, "hour");
        if (match.Groups["half"] is { Success: true } half)
        {
            if (hour is < 1 or > HoursOnClock)
            {
                return null;
            }

            hour = (hour % HoursOnClock) + (half.Value is "P" or "p" ? HoursOnClock : 0);
        }

        var minute = ReadInteger(match, "minute");
        var seconds = Numbers.Parse(match.Groups["seconds"].Value.Replace(',', '.')) ?? 0;
        var zoneHours = ReadInteger(match, "zoneHours");
        var zoneMinutes = ReadInteger(match, "zoneMinutes");

        // ISO 8601 allows 24:00 for the end of a day, and a 60th second for a leap second.
        var isEndOfDay = hour == 24 && minute == 0 && seconds == 0;
        if ((hour > 23 && !isEndOfDay) || minute > 59 || seconds >= 61 || zoneHours > 14 || zoneMinutes > 59)
        {
            return null;
        }

        var zoneSign = match.Groups["sign"].Value == "+" ? 1 : -1;
        var minutesInUtc = (60 * hour) + minute - (zoneSign * ((60 * zoneHours) + zoneMinutes));
        return (60 * minutesInUtc) + seconds;
    }

    [GeneratedRegex(
        $@"\A ( (mon|tue|wed|thu|fri|sat|sun) [a-z]* ,? \s )? ( {DatePattern} )
           ( ( [T_:-] | ,?\s+ | (?<=\A[0-9]{{8}}) ) {TimePattern} )? \z",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex DateAndTime();
}
