namespace AdmissionControl.Formats;

/// <summary>Reads the network and the demands of an import, and collects its faults and notes. Both kinds of import start here.</summary>
internal sealed class ImportInput(SourceFile file, ImportOptions options)
{
    // A gravity model offers a little more than fits, which is where admission control matters.
    private const double DefaultGravityLoad = 1.2;

    private readonly FaultList _demandFaults = new(options.Demands?.Name ?? "");

    /// <summary>The faults of the network file, and of the import as a whole.</summary>
    public FaultList Faults { get; } = new(file.Name);

    public ImportNotes Notes { get; } = new();

    /// <summary>What was read from which column of the demand file. It is known once the flows have been created.</summary>
    public IReadOnlyList<string> DemandColumnsRead { get; private set; } = [];

    public bool HasErrors => Faults.HasErrors || _demandFaults.HasErrors;

    /// <summary>Adds the faults to the outcome: first those of the network file, and then those of the demand file.</summary>
    public ReadResult<Imported> ToResult(Imported? imported)
    {
        var networkFaults = Faults.ToResult(imported).Faults;
        var demandFaults = _demandFaults.ToResult(imported).Faults;
        return new ReadResult<Imported>(HasErrors ? null : imported, [.. networkFaults, .. demandFaults]);
    }

    /// <summary>Returns the network, or null after reporting why it cannot be imported.</summary>
    public Network? ReadNetwork()
    {
        var context = new ReadContext(options.LinkTable, Faults, Notes);
        if (NetworkFile.Read(file, context, readTable: tables => LinkListReader.Read(tables, context)) is not { } network)
        {
            return null;
        }

        StatedUnits.ApplyToLinks(network.Links, options.LinkTable, Faults);
        if (options.Demands is null)
        {
            StatedUnits.ApplyToDemands(network.Demands, options.DemandTable, Faults);
        }

        if (network.Links.Count == 0 && network.Demands.Count > 0)
        {
            Faults.AddFileError("it has demands but no links; give it as --demands, beside a network");
            return null;
        }

        if (network.Sites.Count > NetworkFile.MaxSites || network.Links.Count > NetworkFile.MaxLinks)
        {
            Faults.AddFileError(NetworkFile.TooLarge().Message);
            return null;
        }

        return network;
    }

    public bool UsesGravityModel(Network network) => options.Demands is null && network.Demands.Count == 0;

    /// <summary>Returns the flows to keep, and the report's words for where they came from.</summary>
    public (List<Flow> Flows, string Source) CreateFlows(Network network, Topology topology)
    {
        if (UsesGravityModel(network))
        {
            var gravityFlows = FlowBuilder.FromGravityModel(topology);
            var maxGravityFlows = options.Pairs ?? ImportOptions.DefaultGravityPairs;
            return (FlowBuilder.KeepLargest(gravityFlows, maxGravityFlows, Notes), "a gravity model");
        }

        var (flows, source) = ReadFlows(network, topology);
        return (FlowBuilder.KeepLargest(flows, options.Pairs ?? int.MaxValue, Notes), source);
    }

    /// <summary>Returns the factor to multiply all traffic by. Demands from a file are scaled only if the user asks for a load.</summary>
    public double ChooseScale(Network network, double unscaledLoad)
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

    private (List<Flow> Flows, string Source) ReadFlows(Network network, Topology topology)
    {
        if (options.Demands is not { } demandFile)
        {
            return (FlowBuilder.FromDemands(network.Demands, topology, SiteLookup.IdFirst, Faults, Notes), "the file");
        }

        var content = DemandFile.Read(demandFile, topology.Sites, new ReadContext(options.DemandTable, _demandFaults, Notes));
        DemandColumnsRead = content.ColumnsRead;
        var flows = FlowBuilder.FromDemands(content.Demands, topology, SiteLookup.NameFirst, _demandFaults, Notes);

        // The demand file replaces only the traffic. The paths and hop limits of the network's own demands still hold.
        var networkFlows = FlowBuilder.FromDemands(network.Demands, topology, SiteLookup.IdFirst, Faults, new ImportNotes());
        var networkFlowsByEnds = networkFlows.ToDictionary(flow => flow.Ends);
        for (var index = 0; index < flows.Count; index++)
        {
            if (networkFlowsByEnds.TryGetValue(flows[index].Ends, out var networkFlow))
            {
                flows[index] = networkFlow with { Traffic = flows[index].Traffic };
            }
        }

        return (flows, $"{Path.GetFileName(demandFile.Name)} ({content.Format})");
    }
}
