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
            if (ScalarText is ['0', _, ..] || NumberText.Contains('.', StringComparison.Ordinal))
            {
                WarnIfMisleading($"{value}");
            }

            return (long)value;
        }

        ReportExpectedNumber($"a whole number from {min} to {long.MaxValue}");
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

        ReportExpectedNumber("a number from 0 to 1e18");
        return null;
    }

    /// <summary>Reads a number from 0, or a percentage such as 30%, which is 0.3.</summary>
    public double? ReadShare()
    {
        var share = Numbers.ParseShare(NumberText);
        return share is >= 0 and <= FileLimits.MaxNumber ? share + 0.0 : ReadAmount();
    }

    /// <summary>Reads any finite number.</summary>
    public double? ReadNumber()
    {
        if (Numbers.Parse(NumberText) is { } number)
        {
            return number;
        }

        ReportExpectedNumber("a number");
        return null;
    }

    public double? ReadProbability()
    {
        var number = Numbers.ParseShare(NumberText);
        if (number is >= 0 and <= 1)
        {
            return number;
        }

        ReportExpectedNumber("a number from 0 to 1");
        return null;
    }

    /// <summary>Reads a length of time above zero, with or without a unit.</summary>
    public double? ReadSeconds()
    {
        if (!Durations.TryParseSeconds(NumberText, out var seconds))
        {
            ReportExpected(Durations.Expected, advice: NumberMarks.SuggestPlainForm(NumberText) ?? Durations.DescribeDoubt(NumberText));
            return null;
        }

        if (seconds is < MinSeconds or > FileLimits.MaxNumber)
        {
            ReportExpected("a time above zero, from 1e-9 to 1e18 seconds");
            return null;
        }

        return seconds;
    }

    /// <summary>Warns of a whole amount that others would read as another number, such as 10.000 or 010.</summary>
    /// <param name="readAs">What it has been read as.</param>
    public void WarnIfMisleading(string readAs)
    {
        var text = ScalarText ?? "";
        if (NumberMarks.LooksGrouped(text))
        {
            var thousands = SafeText.Shorten(NumberMarks.Normalize(text, decimalMark: ','));
            AddWarning(
                $"{SafeText.Quote(text)} is read as {readAs}, because a point is the decimal mark; if it means {thousands}, write that");
        }
        else if (text is ['0', >= '0' and <= '9', ..])
        {
            AddWarning($"{SafeText.Quote(text)} is read as {readAs}, but other programs take a leading zero for octal; drop it");
        }
    }

    private void ReportExpectedNumber(string expected)
    {
        var text = ScalarText ?? "";
        var unitProblem = SpeedParser.FindRefusedUnit(text)?.DescribeProblem();
        ReportExpected(expected, advice: NumberMarks.SuggestPlainForm(text) ?? unitProblem);
    }
}
