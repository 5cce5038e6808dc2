using Admission.V1;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Cli;

/// <summary>Formats paths and their latencies. The text holds users' names, so the caller must escape it.</summary>
internal static class PathText
{
    /// <summary>Lists the nodes of a path in order, such as "oslo > voss > bergen".</summary>
    public static string Nodes(IEnumerable<Hop> hops) => Nodes([.. hops.Select(hop => (hop.From, hop.To))]);

    public static string Nodes(IEnumerable<ExplainedHop> hops) => Nodes([.. hops.Select(hop => (hop.From, hop.To))]);

    /// <summary>Names what a lease was granted: its pattern, or for a request by its ends its path.</summary>
    public static string PatternOrNodes(string pattern, IEnumerable<Hop> hops) => pattern.Length > 0 ? pattern : Nodes(hops);

    public static string Latency(Duration latency) => $"{(latency.Seconds * 1000m) + (latency.Nanos / 1e6m):0.######}ms";

    private static string Nodes(List<(string From, string To)> hops)
    {
        var source = hops.Take(1).Select(hop => hop.From);
        return string.Join(" > ", source.Concat(hops.Select(hop => hop.To)));
    }
}
