using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Makes a model for requests by their ends from a network file. This is <c>admission import --graph</c>.</summary>
/// <remarks>
/// Each physical link gets its own pools, with ends and a latency. The traffic becomes demands, and no path is chosen, so
/// <see cref="ImportOptions.Paths"/> and <see cref="ImportOptions.By"/> have no effect.
/// </remarks>
/// <param name="loadOf">
/// Computes bounds on a model's demands as a multiple of the most that all its paths can carry. The caller supplies this, because it needs
/// a solver.
/// </param>
internal sealed class GraphImporter(SourceFile file, ImportOptions options, Func<Model, (double Lower, double Upper)> loadOf)
{
    // If the bounds on the load are further apart than this, relative to the upper one, the report says so.
    private const double MaxUnreportedLoadGap = 0.001;

    private readonly ImportInput _input = new(file, options);
    private readonly ImportReport _report = new(options);

    /// <summary>Runs the import. The faults of the network file come first, and then those of the demand file.</summary>
    public ReadResult<Imported> Run(CancellationToken stop = default) => _input.ToResult(Import(stop));

    /// <summary>A class earns its price for each connection. A model states that for one unit and one second.</summary>
    private static RouteClass ToRouteClass(ServiceClass serviceClass) =>
        new(serviceClass.Name, Sizes: [new SizeShare(serviceClass.Bandwidth, Share: 1)])
        {
            Value = Numbers.RoundToSixDigits(serviceClass.Price / (serviceClass.Bandwidth * serviceClass.HoldingSeconds)),
            Share = serviceClass.Share,
            HoldingSeconds = serviceClass.HoldingSeconds,
        };

    private Imported? Import(CancellationToken stop)
    {
        if (_input.ReadNetwork() is not { } network)
        {
            return null;
        }

        var topology = TopologyBuilder.BuildGraph(network, options, _input.Faults, _input.Notes);
        var classes = ChooseClasses(topology);
        var routing = new Routing
        {
            Unit = topology.Scale.Unit?.Name,
            Nodes = LocateNodes(topology),
            Classes = [.. classes.Select(ToRouteClass)],
        };
        ValidateLimits(topology, routing);
        if (_input.HasErrors)
        {
            return null;
        }

        _report.AddNetwork(file.Name, network, topology);
        var model = new Model(topology.Pools, requestTypes: [], routing);
        if (options.NoDemands)
        {
            _report.AddNoDemands();
        }
        else if (AddDemands(model, network, topology, classes, stop) is { } withDemands)
        {
            model = withDemands;
        }
        else
        {
            return null;
        }

        _report.AddPaths("any, chosen for each request");
        if (classes.Count > 0)
        {
            _report.AddClasses(classes, topology);
        }

        return _report.Complete(model, _input.Notes);
    }

    /// <summary>Classes are assumed only to divide demands among. A model that is given none has its one default class.</summary>
    private List<ServiceClass> ChooseClasses(Topology topology)
    {
        if (topology.Scale.ConvertClasses() is { } given)
        {
            return given;
        }

        if (options.NoDemands || topology.Pools.Count == 0)
        {
            return [];
        }

        return DefaultClasses.Create(topology.Pools.Select(pool => pool.Capacity));
    }

    /// <summary>Returns the linked nodes whose place on Earth is known.</summary>
    private ImmutableArray<NodeDetails> LocateNodes(Topology topology)
    {
        var sites = topology.Sites;
        List<NodeDetails> nodes = [];
        List<string> notInDegrees = [];
        foreach (var site in topology.Islands.SelectMany(island => island).Order())
        {
            if (sites.GetLocation(site) is { } location)
            {
                nodes.Add(new NodeDetails(sites.Names[site]) { Latitude = location.Latitude, Longitude = location.Longitude });
            }
            else if (sites.HasCoordinates(site))
            {
                notInDegrees.Add(sites.Names[site]);
            }
        }

        _input.Notes.AddList("Ignored coordinates that are not a longitude and a latitude", notInDegrees);
        return [.. nodes];
    }

    private void ValidateLimits(Topology topology, Routing routing)
    {
        if (topology.Pools.Count > RoutingLimits.MaxPoolsWithEnds)
        {
            _input.Faults.AddFileError(
                $"its {topology.Pools.Count:N0} pools pass the limit of {RoutingLimits.MaxPoolsWithEnds:N0} in a graph; "
                + "import each region by itself");
        }

        if (routing.Classes.Length > RoutingLimits.MaxClasses)
        {
            _input.Faults.AddFileError(
                $"--classes: {routing.Classes.Length:N0} classes pass the limit of {RoutingLimits.MaxClasses} in a graph");
        }

        foreach (var routeClass in routing.Classes.Where(routeClass => routeClass.Value > FileLimits.MaxNumber))
        {
            _input.Faults.AddFileError($"--classes: {SafeText.Quote(routeClass.Name)} would earn over 1e18 per unit per second");
        }
    }

    /// <summary>Returns the model with its demands, scaled to the wanted load. Returns null after an error.</summary>
    private Model? AddDemands(Model model, Network network, Topology topology, List<ServiceClass> classes, CancellationToken stop)
    {
        var (flows, source) = _input.CreateFlows(network, topology);
        if (_input.HasErrors)
        {
            return null;
        }

        var demands = new GraphDemandBuilder(model, topology.Sites, classes, _input.Notes).Build(flows, stop);
        if (!ValidateDemandCount(demands.Count))
        {
            return null;
        }

        var (lowerLoad, load) = loadOf(model.WithRouting(model.Routing with { Demands = [.. demands] }));
        var scale = _input.ChooseScale(network, load);
        var scaled = demands.ConvertAll(demand => demand with { Traffic = Numbers.RoundToSixDigits(scale * demand.Traffic) });
        if (scaled.Exists(demand => demand.Traffic is > FileLimits.MaxNumber or double.NaN))
        {
            _input.Faults.AddFileError("a demand would pass 1e18; scale the demands with --load");
            return null;
        }

        var pairCount = demands.DistinctBy(demand => (demand.From, demand.To)).Count();
        _report.AddDemands(pairCount, scale * demands.Sum(demand => demand.Traffic), source, topology);
        _report.AddDemandColumns(_input.DemandColumnsRead);
        _report.AddLoad(scale * load);
        AddDemandNotes(network, flows, scale * lowerLoad, scale * load);
        return model.WithRouting(model.Routing with { Demands = [.. scaled] });
    }

    private bool ValidateDemandCount(int count)
    {
        if (count == 0)
        {
            _input.Faults.AddFileError(
                "no demand above zero has a path that is wide enough for a class; --no-demands imports the links alone");
        }
        else if (count > RoutingLimits.MaxDemands)
        {
            _input.Faults.AddFileError(
                $"{count:N0} demands pass the limit of {RoutingLimits.MaxDemands:N0}; keep the largest with --pairs");
        }

        return !_input.HasErrors;
    }

    private void AddDemandNotes(Network network, List<Flow> flows, double lowerLoad, double upperLoad)
    {
        if (upperLoad - lowerLoad > MaxUnreportedLoadGap * upperLoad)
        {
            _input.Notes.Add($"Stopped measuring the load at the limit on work: it is between {lowerLoad:G4} and {upperLoad:G4}");
        }

        if (_input.UsesGravityModel(network))
        {
            _input.Notes.Add("Assumed the demands, which the file lacks; --demands gives your own, and --no-demands leaves them out");
        }

        if (flows.Exists(flow => flow.FilePaths.Count > 0 || flow.MaxHops < int.MaxValue))
        {
            _input.Notes.Add("Ignored the file's own paths and hop limits; in a graph, each request states its own limits");
        }
    }
}
