using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Builds a model with a request type for each flow and service class, and a pattern for each of its paths.</summary>
internal sealed class ModelBuilder(Topology topology, IReadOnlyList<ServiceClass> classes, ImportNotes notes)
{
    /// <param name="scale">The factor to multiply all traffic by.</param>
    public Model Build(List<Flow> flows, double scale)
    {
        List<RequestType> requestTypes = [];
        List<string> droppedTypes = [];
        var typeNames = new UniqueNames();
        foreach (var flow in flows)
        {
            var flowName = topology.Sites.FormatDirected(flow.Ends);
            var totalShare = SumFittingShares(flow);
            foreach (var (serviceClass, paths) in classes.Zip(flow.PathsByClass))
            {
                var name = $"{flowName}/{serviceClass.Name}";
                if (paths.Count == 0)
                {
                    droppedTypes.Add(name);
                    continue;
                }

                var arrivalRate = ComputeArrivalRate(scale * flow.Traffic, serviceClass, totalShare);
                requestTypes.Add(CreateRequestType(typeNames.Reserve(name), arrivalRate, serviceClass, paths));
            }
        }

        notes.AddList("Dropped request types too wide for any of their paths, moving their traffic to the other classes", droppedTypes);

        // A model in Mbit/s stays in version 1, which has no unit. Any other unit is stated, so that nobody takes it for Mbit/s.
        var unit = topology.Scale.Unit == ModelUnit.Megabits ? null : topology.Scale.Unit;
        return new Model(topology.Pools, requestTypes, Routing.None with { Unit = unit?.Name });
    }

    /// <summary>
    /// Builds a smaller model that loads the pools in the same way. The classes of a flow that have the same paths are one request type in
    /// it, whose connections hold one unit for one second.
    /// </summary>
    public Model BuildForMeasuringLoad(List<Flow> flows, double scale)
    {
        List<RequestType> requestTypes = [];
        foreach (var flow in flows)
        {
            var totalShare = SumFittingShares(flow);
            foreach (var group in classes.Index().GroupBy(item => flow.PathsByClass[item.Index], item => item.Item))
            {
                var share = group.Sum(serviceClass => serviceClass.Share);
                if (group.Key.Count > 0 && share > 0)
                {
                    var merged = new ServiceClass("merged", Bandwidth: 1, HoldingSeconds: 1, Price: 1, share);
                    var arrivalRate = ComputeArrivalRate(scale * flow.Traffic, merged, totalShare);
                    requestTypes.Add(CreateRequestType($"{requestTypes.Count}", arrivalRate, merged, paths: group.Key));
                }
            }
        }

        return new Model(topology.Pools, requestTypes);
    }

    private static double ComputeArrivalRate(double flowTraffic, ServiceClass serviceClass, double totalShare)
    {
        if (serviceClass.Share > 0)
        {
            // By Little's law, the bandwidth offered is arrival rate × holding time × bandwidth of one connection.
            var offeredBandwidth = flowTraffic * (serviceClass.Share / totalShare);
            return Numbers.RoundToSixDigits(offeredBandwidth / (serviceClass.Bandwidth * serviceClass.HoldingSeconds));
        }

        return 0;
    }

    /// <summary>Adds up the shares of the classes that have a path. They divide all of the flow's traffic among them.</summary>
    private double SumFittingShares(Flow flow) =>
        classes.Where((_, position) => flow.PathsByClass[position].Count > 0).Sum(serviceClass => serviceClass.Share);

    private RequestType CreateRequestType(string name, double arrivalRate, ServiceClass serviceClass, List<int[]> paths)
    {
        List<Pattern> patterns = [];
        var patternNames = new UniqueNames();
        foreach (var path in paths)
        {
            var siteNames = path.Select(site => topology.Sites.Names[site]);
            var patternName = patternNames.Reserve(string.Join('>', siteNames));
            var uses = SitePair.HopsOf(path).Select(hop => new PoolUnits(topology.GetPool(hop), serviceClass.Bandwidth));
            patterns.Add(new Pattern(patternName, [.. uses], serviceClass.HoldingSeconds));
        }

        return new RequestType(name, arrivalRate, serviceClass.HoldingSeconds, serviceClass.Price, [.. patterns]);
    }
}
