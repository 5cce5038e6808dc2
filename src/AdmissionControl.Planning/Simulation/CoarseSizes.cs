using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Makes a model's demands quicker to simulate, by raising its smallest sizes of request. The traffic stays the same, so there are fewer
/// leases. Small requests hardly make a pool's use vary, so this changes little as long as larger ones remain.
/// </summary>
internal static class CoarseSizes
{
    /// <summary>Raises the sizes as little as brings the offered leases within a limit. Returns the model itself if they are.</summary>
    public static Model Limit(Model model, double maxLeases)
    {
        var forecast = RouteForecast.Of(model);
        if (forecast.OfferedLeases <= maxLeases)
        {
            return model;
        }

        // Doubling the smallest size keeps a common factor, where the sizes have one.
        var sizes = ListSizes(model);
        var minUnits = sizes.Min(size => size.Units);
        while (minUnits <= long.MaxValue / 2 && sizes.Sum(size => size.Traffic / Math.Max(size.Units, minUnits)) > maxLeases)
        {
            minUnits *= 2;
        }

        var classes = model.Routing.Classes.Select(serviceClass => Raise(serviceClass, minUnits));
        return model.WithRouting(model.Routing with { Classes = [.. classes] });
    }

    /// <summary>The mean size of a request, weighted by traffic. The variance of a pool's use is in proportion to it.</summary>
    public static double MeanSize(Model model)
    {
        var sizes = ListSizes(model);
        return sizes.Count == 0 ? 1 : sizes.Sum(size => size.Traffic * size.Units) / sizes.Sum(size => size.Traffic);
    }

    private static RouteClass Raise(RouteClass serviceClass, long minUnits)
    {
        var groups = serviceClass.Sizes.GroupBy(size => Math.Max(size.Units, minUnits));
        return serviceClass with { Sizes = [.. groups.Select(group => new SizeShare(group.Key, group.Sum(size => size.Share)))] };
    }

    /// <summary>Lists each size of each class that has traffic, with that traffic.</summary>
    private static List<(long Units, double Traffic)> ListSizes(Model model)
    {
        var forecast = RouteForecast.Of(model);
        List<(long Units, double Traffic)> sizes = [];
        foreach (var (position, serviceClass) in model.Routing.Classes.Index())
        {
            var trafficPerShare = forecast.TrafficOf(position) / serviceClass.Sizes.Sum(size => size.Share);
            sizes.AddRange(serviceClass.Sizes.Select(size => (size.Units, trafficPerShare * size.Share)));
        }

        return sizes.FindAll(size => size.Traffic > 0);
    }
}
