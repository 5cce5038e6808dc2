using Admission.V1;
using AdmissionControl.Formats;
using ReadableNumber = AdmissionControl.Core.ReadableNumber;

namespace AdmissionControl.Cli;

/// <summary>Formats the explanation of a request by its ends: the outcome, its cause, and a table of the path's hops.</summary>
internal static class RouteExplainView
{
    private const int PriceDigits = 4;

    public static List<string> Format(ExplainRequest request, ExplainResponse response)
    {
        List<string> lines =
        [
            SafeText.Escape($"Plan version {response.PlanVersion} would {DescribeOutcome(request, response)}"),
            SafeText.Escape(DescribeCause(request, response)),
        ];
        if (response.Hops.Count > 0)
        {
            lines.Add("");
            lines.AddRange(FormatHops(request, response));
        }

        return lines;
    }

    /// <summary>The backup's hops share the table of the path's, so that their columns line up.</summary>
    private static List<string> FormatHops(ExplainRequest request, ExplainResponse response)
    {
        var hops = response.Hops.Concat(response.BackupHops).ToList();
        var amounts = new AmountFormat(response.Unit);
        var free = PairColumn.Format("free", hops.Select(hop => FormatFree(hop, request.Bandwidth, amounts)));

        var priceHeading = hops.Exists(hop => hop.Price is not null) ? "price" : "";
        List<string[]> rows = [["from", "to", "link", "pool", free[0], priceHeading]];
        foreach (var (hop, freeCell) in hops.Zip(free.Skip(1)))
        {
            var note = hop.Obstacle ? DescribeObstacle(response.Cause) : "";
            var price = hop.Price is { } amount ? ReadableNumber.Format(amount) : "";
            rows.Add([hop.From, hop.To, hop.Link, hop.Pool, freeCell, price, note]);
        }

        var lines = Table.Format(rows, leftAligned: [0, 1, 2, 3, 4, 6]).ToList();
        if (response.BackupHops.Count > 0)
        {
            lines.Insert(1 + response.Hops.Count, "The backup:");
        }

        return lines;
    }

    private static string DescribeOutcome(ExplainRequest request, ExplainResponse response)
    {
        if (response.Reason != Reason.Admitted)
        {
            return $"block it: {TextFormat.Describe(response.Reason)}";
        }

        var text = $"admit it on {PathText.Nodes(response.Hops)}";
        if (request.Bidirectional)
        {
            text += " and back";
        }

        if (response.BackupHops.Count > 0)
        {
            text += $", with the backup {PathText.Nodes(response.BackupHops)}";
        }

        return text;
    }

    private static string DescribePrice(ExplainRequest request, ExplainResponse response)
    {
        var subject = (request.Backup, request.Bidirectional) switch
        {
            (true, true) => "The price of both paths, both ways,",
            (true, false) => "The price of both paths",
            (false, true) => "The path's price, both ways,",
            (false, false) => "The path's price",
        };
        return $"{subject} is {FormatPrice(response.Price, response)}";
    }

    private static string DescribeNoRoom(ExplainRequest request, string bandwidth)
    {
        var free = request.Bidirectional ? $"{bandwidth} free both ways" : $"{bandwidth} free";
        if (request.Path.Count > 0)
        {
            var subject = request.Backup ? "The given path, or every backup for it," : "The given path";
            return $"{subject} does not have {free}. An idle network would have room.";
        }

        if (request.Backup)
        {
            return $"No path and backup within the limits both have {free}. An idle network would have room on these.";
        }

        return $"No path within the limits has {free}. An idle network would have room on this one.";
    }

    /// <summary>Says why a given path could never serve. The usual texts are about all paths, and would not be true.</summary>
    /// <returns>Null if the usual text for the cause holds.</returns>
    private static string? DescribeGivenPath(ExplainResponse response) => response.Cause switch
    {
        RouteCause.CutOff => "Cut off: a pool of the given path is down, or has no capacity.",
        RouteCause.TooWide => $"Too wide: the given path carries {FormatExact(response.MaxBandwidth, response)}.",
        RouteCause.Excluded => "Excluded: the given path uses a link or a node that the request avoids.",
        RouteCause.TooManyHops => $"Too far: the given path has {TextFormat.Count(response.Hops.Count, "hop")}.",
        RouteCause.TooSlow => $"Too far: the given path has a latency of {PathText.Latency(response.Latency)}.",
        RouteCause.NoWayBack => "No way back: the links of the given path cannot carry it in the other direction.",
        RouteCause.NoBackup => "No backup: no path was found that shares no link or risk group with the given one.",
        _ => null,
    };

    private static string DescribeCause(ExplainRequest request, ExplainResponse response)
    {
        if (request.Path.Count > 0 && DescribeGivenPath(response) is { } text)
        {
            return text;
        }

        var price = DescribePrice(request, response);
        var reward = $"the reward of {FormatPrice(response.Reward, response)} in the class {response.ServiceClass}";
        var bandwidth = FormatExact(request.Bandwidth, response);
        return response.Cause switch
        {
            RouteCause.PriceCovered => $"{price}, within {reward}.",
            RouteCause.AlwaysAdmit => $"{price}, above {reward}. It is admitted only because that class has alwaysAdmit.",
            RouteCause.NoForecast => $"{price}, above {reward}. It is admitted only because the model has no forecast.",
            RouteCause.PriceAboveReward => $"{price}, above {reward}.",
            RouteCause.NoRoom => DescribeNoRoom(request, bandwidth),
            RouteCause.CutOff => $"Cut off: no links with any capacity lead from {request.Source} to {request.Target}.",
            RouteCause.TooWide => $"Too wide: the widest path carries {FormatExact(response.MaxBandwidth, response)}.",
            RouteCause.Excluded => $"Excluded: every path that can carry {bandwidth} uses a link or a node that the request avoids.",
            RouteCause.TooManyHops => $"Too far: the shortest path that could serve has {TextFormat.Count(response.Hops.Count, "hop")}.",
            RouteCause.TooSlow => $"Too far: the quickest path that could serve has a latency of {PathText.Latency(response.Latency)}.",
            RouteCause.NoWayBack => $"No way back: this path could serve, but none can also carry {bandwidth} in the other direction.",
            RouteCause.NoBackup => "No backup: this path could serve, but no two were found that share no link or risk group.",
            RouteCause.PathGiven => $"{price}, against {reward}. A path that is given is admitted whatever its price.",
            _ => $"{response.Cause}",
        };
    }

    /// <summary>A hop that is short of the bandwidth must not read as if it had it.</summary>
    private static (string Free, string Capacity) FormatFree(ExplainedHop hop, long bandwidth, AmountFormat amounts)
    {
        var format = hop.Free < bandwidth ? amounts.Distinguishing(hop.Free, hop.Capacity, bandwidth) : amounts;
        return format.SplitPair(hop.Free, hop.Capacity);
    }

    private static string DescribeObstacle(RouteCause cause) => cause switch
    {
        RouteCause.PriceAboveReward => "highest price",
        RouteCause.NoRoom => "no room",
        RouteCause.CutOff => "closed",
        RouteCause.TooWide => "too narrow",
        RouteCause.Excluded => "avoided",
        RouteCause.NoWayBack => "no way back",
        _ => "stops it",
    };

    /// <summary>The user gave this bandwidth, or may ask for it next, so it is not rounded.</summary>
    private static string FormatExact(long bandwidth, ExplainResponse response) => new AmountFormat(response.Unit).Exact.Format(bandwidth);

    /// <summary>Formats the price or the reward, with enough digits to show which is higher.</summary>
    private static string FormatPrice(double? figure, ExplainResponse response)
    {
        double?[] compared = [response.Price, response.Reward];
        var digits = ReadableNumber.CountDigitsToDistinguish([.. compared.OfType<double>()], PriceDigits);
        return figure is { } known ? ReadableNumber.Format(known, digits) : "";
    }
}
