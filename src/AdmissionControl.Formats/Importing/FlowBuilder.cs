namespace AdmissionControl.Formats;

/// <summary>Makes the flows of an import, from a file's demands or from a gravity model.</summary>
internal static class FlowBuilder
{
    /// <summary>Makes one flow for each ordered pair of different sites that has a demand above zero.</summary>
    /// <param name="lookup">How the demands refer to sites, which depends on whether they come from the network's own file.</param>
    public static List<Flow> FromDemands(List<Demand> demands, Topology topology, SiteLookup lookup, FaultList faults, ImportNotes notes)
    {
        var sites = topology.Sites;
        var resolved = ResolveDemands(demands, sites, lookup, faults);
        var groups = resolved.GroupBy(item => item.Ends, item => item.Demand).ToList();
        var loops = groups.Where(group => group.Key.IsLoop);
        var kept = groups.Where(group => !group.Key.IsLoop).ToList();

        var zeroDemands = demands.Where(demand => demand.Traffic.Value == 0 && demand.From != demand.To);
        var repeated = kept.Where(group => group.Count() > 1);
        notes.AddList("Dropped demands of zero", zeroDemands.Select(demand => $"{demand.From}>{demand.To}"));
        notes.AddList("Dropped demands from a node to itself", loops.Select(group => sites.Names[group.Key.From]));
        notes.AddList("Merged repeated demands, adding them", repeated.Select(group => sites.FormatDirected(group.Key)));

        var hasUnit = topology.Scale.Unit is not null;
        if (resolved.Any(item => item.Demand.Traffic.HasUnit != hasUnit))
        {
            var (unitless, role) = hasUnit ? ("demands", ColumnRole.Demand) : ("capacities", ColumnRole.Capacity);
            notes.Add($"Assumed Mbit/s for the {unitless}, which state no unit; {role.UnitFlag} gives it");
        }

        return kept.ConvertAll(group => MergeDemands(group, (double)topology.Scale.Factor));
    }

    /// <summary>
    /// Makes a flow between every two sites of an island, in proportion to the capacity that meets at each of them. The flows are yielded
    /// lazily, because a large network has millions.
    /// </summary>
    public static IEnumerable<Flow> FromGravityModel(Topology topology)
    {
        var mass = new double[topology.Sites.Count];
        foreach (var arc in topology.Arcs)
        {
            mass[arc.Ends.From] += arc.Capacity;
            mass[arc.Ends.To] += arc.Capacity;
        }

        foreach (var island in topology.Islands)
        {
            var endpoints = Array.FindAll(island, site => !topology.Sites.IsJunction(site));
            var totalMass = endpoints.Sum(site => mass[site]);
            foreach (var source in endpoints)
            {
                foreach (var target in endpoints)
                {
                    if (source != target)
                    {
                        yield return new Flow(new SitePair(source, target), mass[source] * mass[target] / totalMass);
                    }
                }
            }
        }
    }

    /// <summary>Returns at most <paramref name="maxCount"/> flows, those with the most traffic, sorted by their ends.</summary>
    public static List<Flow> KeepLargest(IEnumerable<Flow> flows, int maxCount, ImportNotes notes)
    {
        var smallestFirst = new PriorityQueue<Flow, (double Traffic, int TieBreaker, SitePair Ends)>();
        var count = 0;
        var totalTraffic = 0.0;
        foreach (var flow in flows)
        {
            count++;
            totalTraffic += flow.Traffic;

            // The tie-breaker picks equal flows from all over the network, and not only from the sites whose names sort last.
            var priority = (flow.Traffic, TieBreaker: flow.Ends.From ^ flow.Ends.To, flow.Ends);
            if (smallestFirst.Count < maxCount)
            {
                smallestFirst.Enqueue(flow, priority);
            }
            else
            {
                smallestFirst.EnqueueDequeue(flow, priority);
            }
        }

        List<Flow> largest = [.. smallestFirst.UnorderedItems.Select(item => item.Element).OrderBy(flow => flow.Ends)];
        if (count > maxCount)
        {
            var percentKept = 100 * largest.Sum(flow => flow.Traffic) / totalTraffic;
            notes.Add(
                $"Dropped all but the {maxCount:N0} largest of {count:N0} demands, "
                + $"which are {percentKept:0.#}% of the traffic; --pairs sets how many");
        }

        return largest;
    }

    /// <summary>Finds the sites of each demand. Returns the demands that are above zero and whose sites both exist.</summary>
    private static List<(SitePair Ends, Demand Demand)> ResolveDemands(
        List<Demand> demands,
        SiteIndex sites,
        SiteLookup lookup,
        FaultList faults)
    {
        List<(SitePair Ends, Demand Demand)> resolved = [];
        foreach (var demand in demands)
        {
            var ends = sites.ResolvePair(demand.From, demand.To, lookup, demand.Line, faults);
            if (ends is not null && demand.Traffic.Value > 0)
            {
                resolved.Add((ends.Value, demand));
            }
        }

        return resolved;
    }

    private static Flow MergeDemands(IGrouping<SitePair, Demand> demands, double unitsPerMegabit)
    {
        var traffic = unitsPerMegabit * demands.Sum(demand => demand.Traffic.Value);
        return new Flow(demands.Key, traffic)
        {
            MaxHops = demands.Min(demand => demand.MaxHops),
            FilePaths = [.. demands.SelectMany(demand => demand.Paths)],
        };
    }
}
