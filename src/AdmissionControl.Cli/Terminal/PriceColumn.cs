using AdmissionControl.Core;

namespace AdmissionControl.Cli;

/// <summary>Formats the prices of a table's column to the same decimal place, so that they can be compared at a glance.</summary>
internal sealed class PriceColumn
{
    private readonly PriceUnit _unit;

    // Null if even the highest price needs an exponent.
    private readonly int? _decimals;

    /// <param name="prices">Every price of the column. The highest gets three significant digits.</param>
    public PriceColumn(IEnumerable<double?> prices, PriceUnit unit)
    {
        _unit = unit;
        var highest = unit.ModelUnits * prices.OfType<double>().Select(Math.Abs).Where(double.IsFinite).DefaultIfEmpty(0).Max();
        if (ReadableNumber.IsPlain(highest))
        {
            _decimals = ReadableNumber.CountDecimals((decimal)highest, ReadableNumber.UsualDigits);
        }
    }

    /// <summary>A price that is too small to show beside the highest reads "&lt;0.001" or the like, and never 0.</summary>
    public string Format(double? price)
    {
        if (price is null)
        {
            return "";
        }

        var scaled = _unit.ModelUnits * price.Value;
        if (_decimals is not { } decimals || scaled == 0 || !double.IsFinite(scaled))
        {
            return ReadableNumber.Format(scaled);
        }

        var rounded = ReadableNumber.RoundToDecimals((decimal)scaled, decimals);
        if (rounded == 0)
        {
            return $"<{ReadableNumber.FormatExact((decimal)Math.Pow(10, -decimals))}";
        }

        return rounded.ToString($"N{Math.Max(0, decimals)}", provider: null);
    }
}
