using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Builds a model with a request type for each flow and service class, and a pattern for each path that the class fits.</summary>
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
            var paths = CreatePoolPaths(flow);

            List<ServiceClass> fittingClasses = [];
            foreach (var serviceClass in classes)
            {
                if (paths.Any(path => path.Fits(serviceClass)))
                {
                    fittingClasses.Add(serviceClass);
                }
                else
                {
                    droppedTypes.Add($"{flowName}/{serviceClass.Name}");
                }
            }

            var totalShare = fittingClasses.Sum(serviceClass => serviceClass.Share);
            foreach (var serviceClass in fittingClasses)
            {
                var name = typeNames.Reserve($"{flowName}/{serviceClass.Name}");
                var arrivalRate = ComputeArrivalRate(scale * flow.Traffic, serviceClass, totalShare);
                requestTypes.Add(CreateRequestType(name, arrivalRate, serviceClass, paths));
            }
        }

        notes.AddList("Dropped request types too wide for any of their paths, moving their traffic to the other classes", droppedTypes);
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

    private static RequestType CreateRequestType(string name, double arrivalRate, ServiceClass serviceClass, List<PoolPath> paths)
    {
        List<Pattern> patterns = [];
        foreach (var path in paths.Where(path => path.Fits(serviceClass)))
        {
            var uses = path.Pools.Select(pool => new PoolUnits(pool, serviceClass.Bandwidth));
            patterns.Add(new Pattern(path.Name, [.. uses], serviceClass.HoldingSeconds));
        }

        return new RequestType(name, arrivalRate, serviceClass.HoldingSeconds, serviceClass.Price, [.. patterns]);
    }

    private List<PoolPath> CreatePoolPaths(Flow flow)
    {
        List<PoolPath> paths = [];
        var pathNames = new UniqueNames();
        foreach (var sites in flow.Paths)
        {
            var siteNames = sites.Select(site => topology.Sites.Names[site]);
            var name = pathNames.Reserve(string.Join('>', siteNames));

            var hops = sites.Zip(sites[1..], (from, to) => new SitePair(from, to));
            int[] pools = [.. hops.Select(topology.GetPool)];
            var minCapacity = pools.Min(pool => topology.Pools[pool].Capacity);
            paths.Add(new PoolPath(name, pools, minCapacity));
        }

        return paths;
    }

    /// <summary>A path as the pools that it passes through, with the capacity of the smallest.</summary>
    private sealed record PoolPath(string Name, int[] Pools, long MinCapacity)
    {
        public bool Fits(ServiceClass serviceClass) => serviceClass.Bandwidth <= MinCapacity;
    }
}
