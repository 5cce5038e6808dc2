namespace AdmissionControl.Formats;

/// <summary>The unit of an imported model. Its capacities and bandwidths are whole numbers of it.</summary>
/// <param name="PerMegabit">How many of it make one Mbit/s.</param>
internal sealed record ModelUnit(string Name, decimal PerMegabit)
{
    /// <summary>Rounding down may cost a link this share of its capacity, as it costs an OC-3 0.3% in Mbit/s.</summary>
    public const decimal MaxShareLost = 0.01m;

    public static ModelUnit Megabits { get; } = new("Mbit/s", 1);

    /// <summary>The units that an import chooses from by itself, in order of preference.</summary>
    public static IReadOnlyList<ModelUnit> Usual { get; } = [Megabits, new("kbit/s", 1000), new("bit/s", 1_000_000)];

    /// <summary>Returns null unless the text names bit/s, kbit/s, Mbit/s or Gbit/s in some way.</summary>
    public static ModelUnit? Parse(string text) =>
        Usual.Append(new ModelUnit("Gbit/s", 0.001m))
            .FirstOrDefault(unit => SpeedUnits.BitsPerSecondOf(text) * unit.PerMegabit == SpeedUnit.BitsPerMegabit);

    /// <summary>Whether a speed in Mbit/s is a whole number of this unit.</summary>
    public bool Divides(decimal megabits) => decimal.IsInteger(megabits * PerMegabit);

    /// <summary>Whether a capacity in Mbit/s loses little when it is rounded down to this unit.</summary>
    public bool Keeps(decimal megabits) => megabits * PerMegabit % 1 <= MaxShareLost * megabits * PerMegabit;
}
