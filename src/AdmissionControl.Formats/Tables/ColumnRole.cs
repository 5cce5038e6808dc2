namespace AdmissionControl.Formats;

/// <summary>What a column holds. Each role has a flag that names its column, and some have one that gives its unit.</summary>
internal sealed record ColumnRole(string Name, string Description)
{
    public static ColumnRole Source { get; } = new("source", "one end");

    public static ColumnRole Target { get; } = new("target", "the other end");

    public static ColumnRole Capacity { get; } = new("capacity", "the capacities");

    public static ColumnRole Status { get; } = new("status", "the status, such as active or planned");

    public static ColumnRole Latency { get; } = new("latency", "the latencies");

    public static ColumnRole Distance { get; } = new("distance", "the lengths");

    public static ColumnRole Metric { get; } = new("metric", "the routing metrics");

    public static ColumnRole DemandSource { get; } = new("demand-source", "the source of a demand");

    public static ColumnRole DemandTarget { get; } = new("demand-target", "the target of a demand");

    public static ColumnRole Demand { get; } = new("demand", "the demands");

    public static ColumnRole Time { get; } = new("time", "the times");

    public static ColumnRole Duration { get; } = new("duration", "the durations");

    public static ColumnRole RequestType { get; } = new("type", "the request types");

    public static ColumnRole Bandwidth { get; } = new("bandwidth", "the bandwidths");

    public static ColumnRole Class { get; } = new("class", "the classes");

    public string ColumnFlag => $"--{Name}-column";

    public string UnitFlag => $"--{Name}-unit";
}
