using System.Xml.Linq;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes a network in the two formats of SNDlib.</summary>
internal static class SndlibWriters
{
    private static readonly XNamespace Sndlib = "http://sndlib.zib.de/network";
    private static readonly WrittenUnit[] Units = [new("KBITPERSEC", 1e3m), new("MBITPERSEC", 1e6m), new("GBITPERSEC", 1e9m)];

    /// <summary>The native format has no quotes.</summary>
    public static bool AllowsName(string name) => !name.Contains(' ');

    public static string WriteNative(Random random, DrawnNetwork network)
    {
        var unit = random.Pick(Units);
        var links = network.LiveLinks.Select((link, id) =>
            $"  L{id} ( {link.From} {link.To} ) {link.BitsPerSecond / unit.BitsPerSecond:0.00######} 0.00 1.00 0.00 ( 40.00 3.00 )");
        return $"""
            ?SNDlib native format; type: network; version: 1.0
            META (
              unit = {unit.Text}
            )
            NODES (
            {string.Join('\n', network.Nodes.Select((name, position) => $"  {name} ( {position}.00 50.00 )"))}
            )
            LINKS (
            {string.Join('\n', links)}
            )
            """;
    }

    public static string WriteXml(Random random, DrawnNetwork network)
    {
        var unit = random.Pick(Units);
        var nodes = network.Nodes.Select(name => Element("node", new XAttribute("id", name)));
        var links = network.LiveLinks.Select((link, id) => Element(
            "link",
            new XAttribute("id", $"L{id}"),
            Element("source", link.From),
            Element("target", link.To),
            Element("preInstalledModule", Element("capacity", link.BitsPerSecond / unit.BitsPerSecond), Element("cost", 0))));
        var structure = Element("networkStructure", Element("nodes", nodes), Element("links", links));
        return Element("network", Element("meta", Element("unit", unit.Text)), structure).ToString();
    }

    private static XElement Element(string name, params object[] content) => new(Sndlib + name, content);
}
