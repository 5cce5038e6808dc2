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

    private readonly ImportInput _input = new(file, options);

    /// <summary>Runs the import. The faults of the network file come first, and then those of the demand file.</summary>
    public ReadResult<Imported> Run(CancellationToken stop = default) => _input.ToResult(Import(stop));

    private Imported? Import(CancellationToken stop)
    {
        if (_input.ReadNetwork() is not { } network)
        {
            return null;
        }

        var topology = TopologyBuilder.Build(network, options, _input.Faults, _input.Notes);
        if (_input.HasErrors)
        {
            return null;
        }

        var (flows, demandSource) = _input.CreateFlows(network, topology);
        var classes = topology.Scale.ConvertClasses() ?? DefaultClasses.Create(topology.Pools.Select(pool => pool.Capacity));
        if (_input.HasErrors || !ValidatePatternCount(flows.Count, classes.Count))
        {
            return null;
        }

        var router = new FlowRouter(topology, classes, options, _input.Faults, _input.Notes);
        if (router.Route(flows, stop) is not { } routedFlows)
        {
            return null;
        }

        var builder = new ModelBuilder(topology, classes, _input.Notes);
        var unscaledLoad = MeasureLoad(builder, routedFlows);
        var scale = _input.ChooseScale(network, unscaledLoad);
        var model = builder.Build(routedFlows, scale);
        if (!ValidateModel(model))
        {
            return null;
        }

        var report = new ImportReport(options);
        report.AddNetwork(file.Name, network, topology);
        report.AddDemands(routedFlows.Count, scale * routedFlows.Sum(flow => flow.Traffic), demandSource, topology);
        report.AddDemandColumns(_input.DemandColumnsRead);
        report.AddLoad(scale * unscaledLoad);
        report.AddPaths(router.DescribePaths(flows));
        report.AddClasses(classes, topology);
        return report.Complete(model, _input.Notes);
    }

    private bool ValidatePatternCount(int flowCount, int classCount)
    {
        var patternsPerFlow = (long)classCount * (options.Paths ?? ImportOptions.DefaultPaths);
        if (flowCount * patternsPerFlow > MaxPatterns)
        {
            _input.Faults.AddFileError(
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

    private bool ValidateModel(Model model)
    {
        if (model.RequestTypes.IsEmpty)
        {
            _input.Faults.AddFileError("no class is small enough to fit on any path");
            return false;
        }

        if (model.RequestTypes.Any(type => type.ArrivalRate is > FileLimits.MaxNumber or double.NaN))
        {
            _input.Faults.AddFileError("an arrival rate would pass 1e18; scale the demands with --load");
            return false;
        }

        return true;
    }
}
