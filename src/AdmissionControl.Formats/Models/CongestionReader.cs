using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads a pattern's <c>congestionCost</c>: a power of the number of leases, or a table with a cost for each number.</summary>
internal static class CongestionReader
{
    private const double DefaultExponent = 2;
    private const double MaxExponent = 8;

    // This fraction of a cost is allowed for rounding, so that a linear table counts as convex.
    private const double ConvexityTolerance = 1e-9;

    public static CongestionCost? Read(Field field)
    {
        if (field.IsMap)
        {
            return ReadPower(field);
        }

        return ReadTable(field);
    }

    private static PowerCost? ReadPower(Field field)
    {
        var fields = field.ReadFields("coefficient", "exponent")!;
        var coefficient = fields.Require("coefficient")?.ReadAmount();
        var exponent = fields.Optional("exponent")?.ReadNumber() ?? DefaultExponent;
        if (exponent is < 1 or > MaxExponent)
        {
            fields.Optional("exponent")!.AddError($"must be from 1, which keeps the cost convex, to {MaxExponent}");
        }

        if (coefficient is null)
        {
            return null;
        }

        return new PowerCost(coefficient.Value, exponent);
    }

    private static TableCost? ReadTable(Field field)
    {
        var items = field.ReadList("the costs at 0, 1, 2, ... leases, or a map with coefficient and exponent");
        var costs = items.ConvertAll(item => item.ReadAmount() ?? double.NaN);

        var hasValidLength = costs.Count >= 2 && costs.Count <= TableCost.MaxLength;
        if (!hasValidLength || costs[0] != 0)
        {
            // Text in place of the list has been reported already.
            if (field.Text is null)
            {
                field.AddError($"a list of costs starts with 0, for no leases, and has 2 to {TableCost.MaxLength:N0} of them");
            }

            return null;
        }

        ValidateConvex(costs, items);
        return new TableCost([.. costs]);
    }

    private static void ValidateConvex(List<double> costs, List<Field> items)
    {
        for (var leases = 2; leases < costs.Count; leases++)
        {
            var previousStep = costs[leases - 1] - costs[leases - 2];
            var step = costs[leases] - costs[leases - 1];
            if (step < previousStep - (ConvexityTolerance * costs[leases]))
            {
                items[leases].AddError($"must be convex, but lease {leases} adds {step:G6} and the one before it {previousStep:G6}");
            }
        }
    }
}
