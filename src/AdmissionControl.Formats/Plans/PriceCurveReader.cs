using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the price curves of a plan.</summary>
internal static class PriceCurveReader
{
    public const int MaxPricesPerCurve = 10_000;

    /// <summary>Returns a curve for each pool of the model, or no curves if the plan has no <c>prices</c>.</summary>
    public static ImmutableArray<PriceCurve> ReadAll(Field? field, Model model, NameTable poolNames)
    {
        if (field is null)
        {
            return [];
        }

        var amounts = new AmountReader(model.Routing.Unit);
        var curves = Enumerable.Repeat(PriceCurve.Zero, model.Pools.Length).ToArray();
        foreach (var entry in poolNames.DropRespelledKeys(field.ReadMap("a map from pool to price curve")))
        {
            var pool = poolNames.Resolve(entry.Name, entry);
            var curve = ReadCurve(entry, amounts);
            if (pool is not null && curve is not null)
            {
                curves[pool.Value] = curve;
            }
        }

        return [.. curves];
    }

    private static PriceCurve? ReadCurve(Field entry, AmountReader amounts)
    {
        var fields = entry.ReadFields("step", "curve");
        long? step = null;
        if (fields?.Require("step") is { } stepField)
        {
            step = amounts.ReadUnits(stepField, min: 1);
        }

        if (fields?.Require("curve") is not { } curveField)
        {
            return null;
        }

        var items = curveField.ReadList("a list of prices, from the full pool to the empty one");
        if (items.Count is 0 or > MaxPricesPerCurve)
        {
            if (curveField.IsList)
            {
                curveField.AddError($"needs 1 to {MaxPricesPerCurve:N0} prices, and has {items.Count:N0}");
            }

            return null;
        }

        var prices = items.ConvertAll(item => item.ReadAmount() ?? 0);
        return new PriceCurve(step ?? 1, prices);
    }
}
