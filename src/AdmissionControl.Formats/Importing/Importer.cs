using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Makes a model from a network file.</summary>
/// <remarks>
/// The links become pools, and the demands become flows between pairs of nodes. Each flow is given paths, and is scaled to the wanted load.
/// It then becomes one request type for each service class, with a pattern for each path.
/// </remarks>
/// <param name="loadOf">
/// Computes a model's traffic as a multiple of the most that it can carry. The caller supplies this, because it needs a solver.
/// </param>
public sealed class Importer(SourceFile file, ImportOptions options, Func<Model, double> loadOf)
{
    /// <summary>The limit on demands × classes × paths. Detours are not counted.</summary>
    public const int MaxPatterns = 500_000;

    // A gravity model offers a little more than fits, which is where admission control matters.
    private const double DefaultGravityLoad = 1.2;

    private readonly FaultList _networkFaults = new(file.Name);
    private readonly FaultList _demandFaults = new(options.Demands?.Name ?? "");
    private readonly ImportNotes _notes = new();

    private bool HasErrors => _networkFaults.HasErrors || _demandFaults.HasErrors;

    /// <summary>Runs the import. The faults of the network file come first, and then those of the demand file.</summary>
    public ReadResult<Imported> Run(CancellationToken stop = default)
    {
        var imported = Import(stop);
        var networkFaults = _networkFaults.ToResult(imported).Faults;
        var demandFaults = _demandFaults.ToResult(imported).Faults;
        return new ReadResult<Imported>(HasErrors ? null : imported, [.. networkFaults, .. demandFaults]);
    }

    private Imported? Import(CancellationToken stop)
    {
        if (ReadNetwork() is not { } network)
        {
            return null;
        }

        var topology = TopologyBuilder.Build(network, options, _networkFaults, _notes);
        if (HasErrors)
        {
            return null;
        }

        var (flows, demandSource) = CreateFlows(network, topology);
        var classes = options.Classes ?? DefaultClasses.Create(topology.Pools.Select(pool => pool.Capacity));
        if (HasErrors || !ValidatePatternCount(flows.Count, classes.Count))
        {
            return null;
        }

        var router = new FlowRouter(topology, classes, options, _networkFaults, _notes);
        if (router.Route(flows, stop) is not { } routedFlows)
        {
            return null;
        }

        var builder = new ModelBuilder(topology, classes, _notes);
        var unscaledLoad = MeasureLoad(builder, routedFlows);
        var scale = ChooseScale(network, unscaledLoad);
        var model = builder.Build(routedFlows, scale);
        if (!ValidateModel(model))
        {
            return null;
        }

        var report = new ImportReport(options);
        report.AddNetwork(file.Name, network, topology);
        report.AddDemands(routedFlows, demandSource, scale, topology);
        report.AddLoad(scale * unscaledLoad);
        report.AddPaths(router.DescribePaths(flows));
        report.AddClasses(classes);
        return new Imported(model, [.. report.Lines, .. _notes.Lines]);
    }

    private Network? ReadNetwork()
    {
        var network = NetworkFile.Read(file, _networkFaults, readCsv: text => LinkCsvReader.Read(text, _networkFaults));
        if (network is null)
        {
            return null;
        }

        if (network.Links.Count == 0 && network.Demands.Count > 0)
        {
            _networkFaults.AddFileError("it has demands but no links; give it as --demands, beside a network");
            return null;
        }

        if (network.Sites.Count > NetworkFile.MaxSites || network.Links.Count > NetworkFile.MaxLinks)
        {
            _networkFaults.AddFileError(
                $"the limits are {NetworkFile.MaxSites:N0} nodes and {NetworkFile.MaxLinks:N0} links; import each region by itself");
            return null;
        }

        return network;
    }

    private bool UsesGravityModel(Network network) => options.Demands is null && network.Demands.Count == 0;

    /// <summary>Returns the flows to keep, and the report's words for where they came from.</summary>
    private (List<Flow> Flows, string Source) CreateFlows(Network network, Topology topology)
    {
        if (UsesGravityModel(network))
        {
            var gravityFlows = FlowBuilder.FromGravityModel(topology);
            var maxGravityFlows = options.Pairs ?? ImportOptions.DefaultGravityPairs;
            return (FlowBuilder.KeepLargest(gravityFlows, maxGravityFlows, _notes), "a gravity model");
        }

        var (flows, source) = ReadFlows(network, topology);
        return (FlowBuilder.KeepLargest(flows, options.Pairs ?? int.MaxValue, _notes), source);
    }

    private (List<Flow> Flows, string Source) ReadFlows(Network network, Topology topology)
    {
        if (options.Demands is not { } demandFile)
        {
            return (FlowBuilder.FromDemands(network.Demands, topology, SiteLookup.IdFirst, _networkFaults, _notes), "the file");
        }

        var (demands, format) = DemandFile.Read(demandFile, topology.Sites, _demandFaults);
        var flows = FlowBuilder.FromDemands(demands, topology, SiteLookup.NameFirst, _demandFaults, _notes);

        // The demand file replaces only the traffic. The paths and hop limits of the network's own demands still hold.
        var networkFlows = FlowBuilder.FromDemands(network.Demands, topology, SiteLookup.IdFirst, _networkFaults, new ImportNotes());
        var networkFlowsByEnds = networkFlows.ToDictionary(flow => flow.Ends);
        for (var index = 0; index < flows.Count; index++)
        {
            if (networkFlowsByEnds.TryGetValue(flows[index].Ends, out var networkFlow))
            {
                flows[index] = networkFlow with { Traffic = flows[index].Traffic };
            }
        }

        return (flows, $"{Path.GetFileName(demandFile.Name)} ({format})");
    }

    private bool ValidatePatternCount(int flowCount, int classCount)
    {
        var patternsPerFlow = (long)classCount * (options.Paths ?? ImportOptions.DefaultPaths);
        if (flowCount * patternsPerFlow > MaxPatterns)
        {
            _networkFaults.AddFileError(
                $"{flowCount:N0} demands with {patternsPerFlow} patterns each pass the limit of {MaxPatterns:N0} patterns; "
                + $"keep the largest with --pairs {MaxPatterns / patternsPerFlow}, or use fewer --paths or classes");
            return false;
        }

        return true;
    }

    /// <summary>Returns the traffic of the flows as a multiple of the most that the network can carry.</summary>
    private double MeasureLoad(ModelBuilder builder, List<Flow> flows)
    {
        // The solver is given flows of at most 1, whatever unit the file uses, and its answer is scaled back.
        var maxTraffic = flows.Max(flow => flow.Traffic);
        var normalizedModel = builder.BuildForMeasuringLoad(flows, scale: 1 / maxTraffic);
        if (normalizedModel.RequestTypes.All(type => type.ArrivalRate == 0))
        {
            return 0;
        }

        return maxTraffic * loadOf(normalizedModel);
    }

    /// <summary>Returns the factor to multiply all traffic by. Demands from a file are scaled only if the user asks for a load.</summary>
    private double ChooseScale(Network network, double unscaledLoad)
    {
        if (unscaledLoad == 0)
        {
            // No class that has traffic fits any path, so there is nothing to scale.
            return 1;
        }

        if (options.Load is { } load)
        {
            return load / unscaledLoad;
        }

        if (UsesGravityModel(network))
        {
            return DefaultGravityLoad / unscaledLoad;
        }

        return 1;
    }

    private bool ValidateModel(Model model)
    {
        if (model.RequestTypes.IsEmpty)
        {
            _networkFaults.AddFileError("no class is small enough to fit on any path");
            return false;
        }

        if (model.RequestTypes.Any(type => type.ArrivalRate is > FileLimits.MaxNumber or double.NaN))
        {
            _networkFaults.AddFileError("an arrival rate would pass 1e18; scale the demands with --load");
            return false;
        }

        return true;
    }
}
