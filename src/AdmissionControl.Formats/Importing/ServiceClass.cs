namespace AdmissionControl.Formats;

/// <summary>A kind of connection, such as voice or video. An import divides the traffic between each two nodes among the classes.</summary>
/// <param name="Bandwidth">
/// The units that one connection takes on each link of its path. A speed from a file is in Mbit/s if it is a whole number of them, and
/// otherwise in kbit/s or bit/s, which the class remembers.
/// </param>
/// <param name="HoldingSeconds">How long a connection lasts on average.</param>
/// <param name="Price">The reward for each admission.</param>
/// <param name="Share">The class's part of the offered bandwidth, relative to the shares of the other classes.</param>
public sealed record ServiceClass(string Name, long Bandwidth, double HoldingSeconds, double Price, double Share)
{
    /// <summary>
    /// The unit of <see cref="Bandwidth"/>, if one was stated. A bare number is in Mbit/s wherever the links have a unit.
    /// </summary>
    internal ModelUnit? Unit { get; init; }

    internal decimal Megabits => Bandwidth / (Unit?.PerMegabit ?? 1);

    /// <summary>A class that states Mbit/s equals one that leaves it unsaid.</summary>
    public bool Equals(ServiceClass? other) => other is not null && GetKey() == other.GetKey();

    public override int GetHashCode() => GetKey().GetHashCode();

    private (string, decimal, double, double, double) GetKey() => (Name, Megabits, HoldingSeconds, Price, Share);
}
