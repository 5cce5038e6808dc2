using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Writes a plan as JSON. Optional values are left out where they have their defaults.</summary>
internal static class PlanWriter
{
    public static void Write(Plan plan, JsonTreeWriter json)
    {
        json.BeginMap(key: null);
        var needsRoutingVersion = !plan.Prices.IsEmpty || ModelWriter.NeedsRoutingVersion(plan.Model);
        json.Write("version", needsRoutingVersion ? PlanFile.RoutingVersion : PlanFile.Version);
        if (plan.Method is { } method)
        {
            json.Write("method", method);
        }

        if (plan.Bound is { } bound)
        {
            json.Write("bound", bound);
        }

        if (plan.Forecast is { } forecast)
        {
            json.Write("forecast", forecast);
        }

        if (!plan.Gamma.IsEmpty)
        {
            WritePoolPrices(plan, json);
        }

        ModelWriter.Write(plan.Model, json, key: "model");

        json.BeginList("ranking");
        foreach (var entry in plan.Ranking)
        {
            WriteEntry(plan.Model, entry, json);
        }

        json.EndList();
        if (!plan.Prices.IsEmpty)
        {
            WritePriceCurves(plan, json);
        }

        json.EndMap();
    }

    private static void WritePoolPrices(Plan plan, JsonTreeWriter json)
    {
        json.BeginMap("gamma");
        foreach (var (pool, price) in plan.Model.Pools.Zip(plan.Gamma))
        {
            json.Write(pool.Name, price);
        }

        json.EndMap();
    }

    private static void WritePriceCurves(Plan plan, JsonTreeWriter json)
    {
        json.BeginMap("prices");
        foreach (var (pool, curve) in plan.Model.Pools.Zip(plan.Prices))
        {
            if (curve != PriceCurve.Zero)
            {
                json.BeginMap(pool.Name, oneLine: true);
                json.Write("step", curve.Step);
                json.Write("curve", curve.Prices);
                json.EndMap();
            }
        }

        json.EndMap();
    }

    private static void WriteEntry(Model model, RankingEntry entry, JsonTreeWriter json)
    {
        json.BeginMap(key: null, oneLine: true);
        json.Write("requestType", model.RequestTypes[entry.RequestType].Name);
        if (entry.Pattern is { } pattern)
        {
            json.Write("pattern", model.Patterns[pattern].Name);
        }
        else
        {
            json.Write("block", true);
        }

        if (entry.Index is { } index)
        {
            json.Write("index", index);
        }

        if (entry.Reserves)
        {
            json.Write("reserves", true);
        }

        if (!entry.Headroom.IsEmpty)
        {
            ModelWriter.WriteUnits(model, "headroom", entry.Headroom, json);
        }

        if (entry.MinState != 0)
        {
            json.Write("minState", entry.MinState);
        }

        if (entry.MaxState != long.MaxValue)
        {
            json.Write("maxState", entry.MaxState);
        }

        json.EndMap();
    }
}
