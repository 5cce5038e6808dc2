namespace AdmissionControl.Formats;

/// <summary>What <see cref="SpeedParser"/> found in a text.</summary>
/// <param name="BitsPerSecond">The speed. It is <see cref="decimal.MaxValue"/> if it is too large to compute.</param>
internal sealed record SpeedReading(decimal BitsPerSecond)
{
    /// <summary>Whether the text says that the real speed may be lower, as "less than 10G" does.</summary>
    public bool IsUpperBound { get; init; }

    /// <summary>Whether the text offers different speeds, as "34/45 Mbit/s" does.</summary>
    public bool IsLowestOfSeveral { get; init; }

    /// <summary>Whether the speed is that of several lines together, as in "4 x 10G" or "10G + 1G".</summary>
    public bool IsBundle { get; init; }

    /// <summary>The words around the speeds, such as "Lit Fibre".</summary>
    public string OtherText { get; init; } = "";

    /// <summary>Those of its speeds that could be something else outside a column of speeds: E1 a port, 30m a length, 5G a radio.</summary>
    public IReadOnlyList<string> ShortForms { get; init; } = [];

    /// <summary>Whether the text is one speed and nothing else.</summary>
    public bool IsExact => !IsLowestOfSeveral && OtherText.Length == 0;
}
