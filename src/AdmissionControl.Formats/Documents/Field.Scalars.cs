using System.Globalization;

namespace AdmissionControl.Formats;

// Reads a field as text, a number or a time.
internal sealed partial class Field
{
    private const double MinSeconds = 1e-9;

    // A number may have underscores between its digits.
    private string NumberText => ScalarText?.Replace("_", "", StringComparison.Ordinal) ?? "";

    public string? ReadText()
    {
        if (ScalarText is { } text)
        {
            return text;
        }

        ReportExpected("text");
        return null;
    }

    /// <summary>Reads text that names something.</summary>
    /// <param name="kind">What it names, such as "node".</param>
    public string? ReadName(string kind)
    {
        var name = ReadText();
        if (name?.Length is 0 or > FileLimits.MaxNameLength)
        {
            AddError($"the name of a {kind} must have 1 to {FileLimits.MaxNameLength} characters");
            return null;
        }

        return name;
    }

    public bool? ReadBoolean()
    {
        if (bool.TryParse(ScalarText, out var value))
        {
            return value;
        }

        ReportExpected("true or false");
        return null;
    }

    /// <summary>Reads a whole number, exactly over all 64 bits. It may be written as 1e9, 10_000 or 3.0.</summary>
    public long? ReadInteger(long min)
    {
        var isInteger = Int128.TryParse(NumberText, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (isInteger && value >= min && value <= long.MaxValue)
        {
            return (long)value;
        }

        ReportExpected($"a whole number from {min} to {long.MaxValue}");
        return null;
    }

    /// <summary>Reads a number from 0 to <see cref="FileLimits.MaxNumber"/>.</summary>
    public double? ReadAmount()
    {
        if (Numbers.ParseAmount(NumberText) is { } amount)
        {
            // Adding zero turns -0 into 0.
            return amount + 0.0;
        }

        ReportExpected("a number from 0 to 1e18");
        return null;
    }

    /// <summary>Reads any finite number.</summary>
    public double? ReadNumber()
    {
        if (Numbers.Parse(NumberText) is { } number)
        {
            return number;
        }

        ReportExpected("a number");
        return null;
    }

    public double? ReadProbability()
    {
        var number = Numbers.Parse(NumberText);
        if (number is >= 0 and <= 1)
        {
            return number;
        }

        ReportExpected("a number from 0 to 1");
        return null;
    }

    /// <summary>Reads a length of time above zero, with or without a unit.</summary>
    public double? ReadSeconds()
    {
        if (!Durations.TryParseSeconds(NumberText, out var seconds))
        {
            ReportExpected(Durations.Expected);
            return null;
        }

        if (seconds is < MinSeconds or > FileLimits.MaxNumber)
        {
            ReportExpected("a time above zero, from 1e-9 to 1e18 seconds");
            return null;
        }

        return seconds;
    }
}
