using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Words the first lines of an import's report, which say where each part of the model came from.</summary>
/// <remarks>The model's header keeps the report with its amounts exact, in the model's unit. A terminal gets them rounded.</remarks>
internal sealed class ImportReport(ImportOptions options)
{
    private readonly List<(string Exact, string Readable)> _lines = [];

    /// <summary>Joins the report and the notes that follow it to their model.</summary>
    public Imported Complete(Model model, ImportNotes notes) => new(model, [.. _lines.Select(line => line.Exact), .. notes.Lines])
    {
        ReadableReport = [.. _lines.Select(line => line.Readable), .. notes.Lines],
    };

    public void AddNetwork(string path, Network network, Topology topology)
    {
        var size = $"{topology.Sites.Count:N0} nodes, {network.Links.Count:N0} links";
        Add($"Network: {Path.GetFileName(path)} ({network.Format}), {size}");

        var directions = options.Shared ? "both directions" : "each direction";
        Add($"Pools: one for {directions} of a link, in {topology.Scale.UnitName}");

        AddCapacities(topology);
        AddColumns("Columns", network.ColumnsRead);
    }

    public void AddDemands(int count, double totalTraffic, string source, Topology topology)
    {
        var rounded = Numbers.RoundToSixDigits(totalTraffic);
        var start = $"Demands: {count:N0} from {source}";
        var readable = GetFormat(topology).Format(decimal.CreateSaturating(totalTraffic));
        Add($"{start}, {rounded:#,0.######} {topology.Scale.UnitName} in all", $"{start}, {readable} in all");
    }

    public void AddDemandColumns(IReadOnlyList<string> columns) => AddColumns("Demand columns", columns);

    public void AddNoDemands() => Add("Demands: none, so nothing that fits is refused until a forecast is added or learned");

    public void AddLoad(double load)
    {
        var end = options.Load is null ? "times what the network can carry; --load changes it" : "times what the network can carry";
        Add($"Load: {load:#,0.###} {end}", $"Load: {ReadableNumber.Format(load)} {end}");
    }

    public void AddPaths(string description) => Add($"Paths: {description}");

    public void AddClasses(IReadOnlyList<ServiceClass> classes, Topology topology)
    {
        var amounts = new AmountFormat(topology.Scale.Unit?.Name);
        var exact = classes.Select(serviceClass => $"{serviceClass.Name} ({serviceClass.Bandwidth})");
        var readable = classes.Select(serviceClass => $"{serviceClass.Name} ({amounts.Format(serviceClass.Bandwidth)})");
        var end = options.Classes is null ? "; assumed, --classes gives your own" : "";
        Add($"Classes: {ImportNotes.FormatList(exact)}{end}", $"Classes: {ImportNotes.FormatList(readable)}{end}");
    }

    private static AmountFormat GetFormat(Topology topology) => new(topology.Scale.UnitName);

    private void Add(string line) => Add(line, line);

    private void Add(string exact, string readable) => _lines.Add((exact, readable));

    private void AddCapacities(Topology topology)
    {
        var lowest = topology.Pools.MinBy(pool => pool.Capacity)!;
        var highest = topology.Pools.MaxBy(pool => pool.Capacity)!;
        var amounts = GetFormat(topology).Distinguishing(lowest.Capacity, highest.Capacity);
        var unit = topology.Scale.UnitName;
        if (lowest.Capacity == highest.Capacity)
        {
            Add($"Capacities: all {lowest.Capacity:N0} {unit}", $"Capacities: all {amounts.Format(lowest.Capacity)}");
            return;
        }

        var examples = $"the lowest is {SafeText.Shorten(lowest.Name)}, the highest {SafeText.Shorten(highest.Name)}";
        var from = topology.Scale.Unit is null ? $"{lowest.Capacity:N0}" : amounts.Format(lowest.Capacity);
        Add(
            $"Capacities: {lowest.Capacity:N0} to {highest.Capacity:N0} {unit}; {examples}",
            $"Capacities: {from} to {amounts.Format(highest.Capacity)}; {examples}");
    }

    private void AddColumns(string title, IReadOnlyList<string> columns)
    {
        if (columns.Count > 0)
        {
            Add($"{title}: {string.Join("; ", columns)}");
        }
    }
}
