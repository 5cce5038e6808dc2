namespace AdmissionControl.Core;

/// <summary>The amount that a price is shown for, such as one Mbit/s in a model whose unit is bit/s.</summary>
/// <param name="ModelUnits">How many of the model's units it is. A price for one of those is multiplied by this.</param>
internal sealed record PriceUnit(string Name, double ModelUnits)
{
    /// <summary>One of the model's own units, whatever they are.</summary>
    public static PriceUnit One { get; } = new("unit", 1);
}
