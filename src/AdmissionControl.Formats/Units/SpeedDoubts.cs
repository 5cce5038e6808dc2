namespace AdmissionControl.Formats;

/// <summary>Warns of text that is read as one speed though it does not say just that, such as "up to 1G" or "34/45 Mbit/s".</summary>
/// <param name="risk">What may follow if the real speed is below an upper bound. It ends that warning.</param>
internal sealed class SpeedDoubts(string? risk = null)
{
    private readonly HashSet<string> _warnings = [];

    public static SpeedDoubts ForCapacities() => new(risk: "a slower link would be overbooked");

    /// <summary>Formats an amount as it was read, with no rounding that could hide a misreading.</summary>
    public static string Format(Amount amount) => amount.HasUnit ? $"{amount.Value:0.######} Mbit/s" : $"{amount.Value:0.######}";

    /// <summary>Words each doubt, to follow the text that the amount was read from.</summary>
    public IEnumerable<string> Describe(Amount amount)
    {
        if (amount.Reading is { IsUpperBound: true })
        {
            yield return DescribeUpperBound(amount);
        }

        if (amount.Reading is { IsLowestOfSeveral: true })
        {
            yield return $"names several speeds, and the lowest is used: {Format(amount)}";
        }
    }

    public string DescribeUpperBound(Amount amount)
    {
        var doubt = $"is only an upper bound, and is read as {Format(amount)}";
        return risk is null ? doubt : $"{doubt}; {risk}";
    }

    public void Warn(Amount amount, Heading heading, TableRow row, FaultList faults)
    {
        foreach (var doubt in Describe(amount))
        {
            WarnOnce(amount, heading, row, doubt, faults);
        }
    }

    /// <summary>A map's legend gives hundreds of links the same text, which needs only one warning.</summary>
    public void WarnOnce(Amount amount, Heading heading, TableRow row, string doubt, FaultList faults)
    {
        var message = $"{SafeText.Quote(amount.SourceText!)} {doubt}";
        if (_warnings.Add(message))
        {
            faults.AddWarning(row.Line, SafeText.Shorten(heading.Text), message);
        }
    }
}
