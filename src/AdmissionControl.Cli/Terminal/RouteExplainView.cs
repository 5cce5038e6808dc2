using Admission.V1;
using AdmissionControl.Formats;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Cli;

/// <summary>Formats the explanation of a request by its ends: the outcome, its cause, and a table of the path's hops.</summary>
internal static class RouteExplainView
{
    public static List<string> Format(ExplainRequest request, ExplainResponse response)
    {
        List<string> lines =
        [
            SafeText.Escape($"Plan version {response.PlanVersion} would {DescribeOutcome(response)}"),
            SafeText.Escape(DescribeCause(request, response)),
        ];
        if (response.Hops.Count > 0)
        {
            List<string[]> rows = [["from", "to", "link", "pool", "free", "capacity", "price"]];
            rows.AddRange(response.Hops.Select(hop => CreateRow(hop, response.Cause)));
            lines.Add("");
            lines.AddRange(Table.Format(rows, leftAligned: [0, 1, 2, 3, 7]));
        }

        return lines;
    }

    private static string DescribeOutcome(ExplainResponse response)
    {
        if (response.Reason == Reason.Admitted)
        {
            return $"admit it on {PathText.Nodes(response.Hops)}";
        }

        return $"block it: {TextFormat.Describe(response.Reason)}";
    }

    private static string DescribeCause(ExplainRequest request, ExplainResponse response)
    {
        var price = $"The path's price is {FormatAmount(response.Price)}";
        var reward = $"the reward of {FormatAmount(response.Reward)} in the class {response.ServiceClass}";
        var bandwidth = PathText.Bandwidth(request.Bandwidth, response.Unit);
        return response.Cause switch
        {
            RouteCause.PriceCovered => $"{price}, within {reward}.",
            RouteCause.AlwaysAdmit => $"{price}, above {reward}. It is admitted only because that class has alwaysAdmit.",
            RouteCause.NoForecast => $"{price}, above {reward}. It is admitted only because the model has no forecast.",
            RouteCause.PriceAboveReward => $"{price}, above {reward}.",
            RouteCause.NoRoom => $"No path within the limits has {bandwidth} free. An idle network would have room on this one.",
            RouteCause.CutOff => $"Cut off: no links with any capacity lead from {request.Source} to {request.Target}.",
            RouteCause.TooWide => $"Too wide: the widest path carries {PathText.Bandwidth(response.MaxBandwidth, response.Unit)}.",
            RouteCause.Excluded => $"Excluded: every path that can carry {bandwidth} uses a link or a node that the request avoids.",
            RouteCause.TooManyHops => $"Too far: the shortest path that could serve has {TextFormat.Count(response.Hops.Count, "hop")}.",
            RouteCause.TooSlow => $"Too far: the quickest path that could serve has a latency of {FormatLatency(response.Latency)}.",
            _ => $"{response.Cause}",
        };
    }

    private static string[] CreateRow(ExplainedHop hop, RouteCause cause)
    {
        var note = hop.Obstacle ? DescribeObstacle(cause) : "";
        return [hop.From, hop.To, hop.Link, hop.Pool, $"{hop.Free}", $"{hop.Capacity}", FormatAmount(hop.Price), note];
    }

    private static string DescribeObstacle(RouteCause cause) => cause switch
    {
        RouteCause.PriceAboveReward => "highest price",
        RouteCause.NoRoom => "no room",
        RouteCause.TooWide => "too narrow",
        RouteCause.Excluded => "avoided",
        _ => "stops it",
    };

    /// <summary>Large amounts are written in full, since an exponent would make a price hard to compare with its reward.</summary>
    private static string FormatAmount(double? amount) => amount >= 10_000 ? $"{amount:0}" : $"{amount:G4}";

    private static string FormatLatency(Duration latency) => $"{(latency.Seconds * 1000m) + (latency.Nanos / 1e6m):0.######}ms";
}
