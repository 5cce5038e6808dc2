using System.Globalization;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>How a country or a spreadsheet writes numbers.</summary>
/// <param name="GroupMark">The mark between thousands. It may be empty.</param>
/// <param name="HasThreeDecimals">Whether fractions are padded with zeros, as in 2.500.</param>
internal sealed record NumberStyle(char DecimalMark, string GroupMark, bool HasThreeDecimals = false)
{
    public static NumberStyle Plain { get; } = new('.', "");

    public static NumberStyle Draw(Random random)
    {
        var style = random.Pick(
            Plain, new('.', ","), new('.', ","), new('.', "'"), new('.', " "),
            new(',', ""), new(',', "."), new(',', "."), new(',', " "), new(',', "\u00a0"), new(',', "\u202f"));
        return style with { HasThreeDecimals = random.OneIn(6) };
    }

    /// <summary>Whether a written number could be read in two ways, as 1.500 and 10,000 can.</summary>
    public static bool IsAmbiguous(string number) =>
        number.Split('.', ',') is [{ Length: <= 3 } whole, { Length: 3 }] && whole[0] != '0';

    /// <summary>Whether a written number shows which mark is the decimal one, as 2,5 and 1.000.000 do.</summary>
    public static bool ShowsMark(string number) => number.AsSpan().ContainsAny('.', ',') && !IsAmbiguous(number);

    public string Write(decimal number)
    {
        var format = new NumberFormatInfo { NumberDecimalSeparator = $"{DecimalMark}", NumberGroupSeparator = GroupMark };
        return number.ToString(HasThreeDecimals ? "#,0.000#########" : "#,0.############", format);
    }
}
