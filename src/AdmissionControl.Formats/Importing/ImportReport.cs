namespace AdmissionControl.Formats;

/// <summary>Words the first lines of an import's report, which say where each part of the model came from.</summary>
internal sealed class ImportReport(ImportOptions options)
{
    private readonly List<string> _lines = [];

    public IReadOnlyList<string> Lines => _lines;

    public void AddNetwork(string path, Network network, Topology topology)
    {
        var size = $"{topology.Sites.Count:N0} nodes, {network.Links.Count:N0} links";
        _lines.Add($"Network: {Path.GetFileName(path)} ({network.Format}), {size}");

        var directions = options.Shared ? "both directions" : "each direction";
        _lines.Add($"Pools: one for {directions} of a link, in {DescribeUnit(topology)}");
    }

    public void AddDemands(List<Flow> flows, string source, double scale, Topology topology)
    {
        var totalTraffic = Numbers.RoundToSixDigits(scale * flows.Sum(flow => flow.Traffic));
        _lines.Add($"Demands: {flows.Count:N0} from {source}, {totalTraffic:#,0.######} {DescribeUnit(topology)} in all");
    }

    public void AddLoad(double load)
    {
        var line = $"Load: {load:#,0.###} times what the network can carry";
        if (options.Load is null)
        {
            line += "; --load changes it";
        }

        _lines.Add(line);
    }

    public void AddPaths(string description) => _lines.Add($"Paths: {description}");

    public void AddClasses(IReadOnlyList<ServiceClass> classes)
    {
        var names = classes.Select(serviceClass => $"{serviceClass.Name} ({serviceClass.Bandwidth})");
        var line = $"Classes: {ImportNotes.FormatList(names)}";
        if (options.Classes is null)
        {
            line += "; assumed, --classes gives your own";
        }

        _lines.Add(line);
    }

    private static string DescribeUnit(Topology topology) => topology.HasUnit ? "Mbit/s" : "units as given";
}
