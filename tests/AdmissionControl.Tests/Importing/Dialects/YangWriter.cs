using System.Numerics;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes one-way links as an RFC 8345 topology, with the bandwidths of RFC 8795 in bytes per second.</summary>
internal static class YangWriter
{
    public static string WriteJson(Random random, string[] nodes, IEnumerable<DrawnLink> links) =>
        CreateTree(random, nodes, links).ToJsonString();

    public static string WriteXml(Random random, string[] nodes, IEnumerable<DrawnLink> links)
    {
        var networks = ToElements("", CreateTree(random, nodes, links)).Single();
        XNamespace netconf = "urn:ietf:params:xml:ns:netconf:base:1.0";
        return random.Pick(networks, new XElement(netconf + "rpc-reply", new XElement(netconf + "data", networks))).ToString();
    }

    private static JsonObject CreateTree(Random random, string[] nodes, IEnumerable<DrawnLink> links)
    {
        var network = new JsonObject
        {
            ["network-id"] = "core",
            ["node"] = new JsonArray([.. nodes.Select(name => new JsonObject { ["node-id"] = name })]),
            ["ietf-network-topology:link"] = new JsonArray([.. links.Select(link => CreateLink(random, link))]),
        };
        return new JsonObject { ["ietf-network:networks"] = new JsonObject { ["network"] = new JsonArray(network) } };
    }

    private static JsonObject CreateLink(Random random, DrawnLink link)
    {
        // The lower of the two bandwidths counts.
        var bytes = (long)link.BitsPerSecond / 8;
        var bandwidths = random.Shuffled([bytes, random.Next(1, 4) * bytes]);
        var attributes = new JsonObject
        {
            ["admin-status"] = link.IsLive ? "up" : "down",
            ["max-link-bandwidth"] = CreateBandwidth(random, bandwidths[0]),
            ["max-resv-link-bandwidth"] = CreateBandwidth(random, bandwidths[1]),
            ["unreserved-bandwidth"] = new JsonArray(CreateBandwidth(random, bytes / 2)),
        };
        return new JsonObject
        {
            ["link-id"] = $"{link.From},{link.To}",
            ["source"] = new JsonObject { ["source-node"] = link.From, ["source-tp"] = "1" },
            ["destination"] = new JsonObject { ["dest-node"] = link.To, ["dest-tp"] = "2" },
            ["ietf-te-topology:te"] = new JsonObject { ["te-link-attributes"] = attributes },
        };
    }

    private static JsonObject CreateBandwidth(Random random, long bytes)
    {
        // A hexadecimal float has a 1 before its point, so the other bits are shifted to fill ten digits.
        var exponent = BitOperations.Log2((ulong)bytes);
        var fraction = $"{(bytes - (1L << exponent)) << (40 - exponent):x10}".TrimEnd('0');
        var text = random.Pick($"{bytes}", $"0x{bytes:x}", $"0X{bytes:X}", $"0x1.{fraction}p{exponent}", $"0x1.{fraction}P+{exponent}");
        return new JsonObject { ["te-bandwidth"] = new JsonObject { ["generic"] = text } };
    }

    /// <summary>In XML, a module is a namespace, and a list is a repeated element.</summary>
    private static IEnumerable<XElement> ToElements(XNamespace parent, JsonObject members)
    {
        foreach (var (key, value) in members)
        {
            var parts = key.Split(':');
            var space = parts.Length == 2 ? XNamespace.Get($"urn:ietf:params:xml:ns:yang:{parts[0]}") : parent;
            foreach (var item in (value as JsonArray)?.ToList() ?? [value])
            {
                yield return new XElement(space + parts[^1], item is JsonObject map ? ToElements(space, map) : $"{item}");
            }
        }
    }
}
