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
        _lines.Add($"Pools: one for {directions} of a link, in {topology.Scale.UnitName}");

        var lowest = topology.Pools.MinBy(pool => pool.Capacity)!;
        var highest = topology.Pools.MaxBy(pool => pool.Capacity)!;
        if (lowest.Capacity == highest.Capacity)
        {
            _lines.Add($"Capacities: all {lowest.Capacity:N0} {topology.Scale.UnitName}");
        }
        else
        {
            var examples = $"the lowest is {SafeText.Shorten(lowest.Name)}, the highest {SafeText.Shorten(highest.Name)}";
            _lines.Add($"Capacities: {lowest.Capacity:N0} to {highest.Capacity:N0} {topology.Scale.UnitName}; {examples}");
        }

        AddColumns("Columns", network.ColumnsRead);
    }

    public void AddDemands(int count, double totalTraffic, string source, Topology topology)
    {
        var rounded = Numbers.RoundToSixDigits(totalTraffic);
        _lines.Add($"Demands: {count:N0} from {source}, {rounded:#,0.######} {topology.Scale.UnitName} in all");
    }

    public void AddDemandColumns(IReadOnlyList<string> columns) => AddColumns("Demand columns", columns);

    public void AddNoDemands() => _lines.Add("Demands: none, so nothing that fits is refused until a forecast is added or learned");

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

    private void AddColumns(string title, IReadOnlyList<string> columns)
    {
        if (columns.Count > 0)
        {
            _lines.Add($"{title}: {string.Join("; ", columns)}");
        }
    }
}
