using System.Text.Json;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes a network as an SDX topology, whose links join ports. The file does not say that its unit is Gbit/s.</summary>
internal static class SdxWriter
{
    public static string Write(Random random, DrawnNetwork network)
    {
        var hasPortObjects = random.OneIn(2);
        var nodes = network.Nodes.Select(name => new
        {
            id = NodeId(name),
            name,
            ports = network.Nodes.Select(other => new { id = PortId(name, other), node = NodeId(name), type = "100GE" }),
        });
        var links = network.Links.Select(link => new
        {
            ports = new[] { WritePort(link.From, link.To), WritePort(link.To, link.From) },
            type = "intra",
            bandwidth = link.BitsPerSecond / 1e9m,
            residual_bandwidth = random.Next(100),
            status = link.IsLive ? "up" : "down",
            state = "enabled",
        });
        return JsonSerializer.Serialize(new { id = "urn:sdx:topology:example.net", nodes, links });

        string NodeId(string name) => $"urn:sdx:node:example.net:{network.NumberOf(name)}";

        string PortId(string name, string other) => $"urn:sdx:port:example.net:{network.NumberOf(name)}:{network.NumberOf(other)}";

        object WritePort(string name, string other) =>
            hasPortObjects ? new { id = PortId(name, other), node = NodeId(name) } : PortId(name, other);
    }
}
