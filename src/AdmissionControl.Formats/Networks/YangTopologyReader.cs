using System.Globalization;
using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>Reads a network in the model of RFC 8345, as JSON or XML, with the bandwidths, metrics and delays that RFC 8795 adds.</summary>
internal static partial class YangTopologyReader
{
    private static readonly string[] BandwidthNames = ["max-link-bandwidth", "max-resv-link-bandwidth"];

    // RESTCONF and NETCONF put the networks inside "data", and NETCONF puts that inside "rpc-reply".
    private static readonly string[] Envelopes = ["rpc-reply", "data", "config", "networks"];

    private static readonly ColumnUnit BytesPerSecond = new(SpeedUnit.Parse("bytes/s"), "as RFC 8795 has it");

    /// <summary>Returns the networks that the document holds. There are none if it is in another format.</summary>
    public static List<Field> FindNetworks(Field root)
    {
        var container = root;
        foreach (var envelope in Envelopes)
        {
            container = Find(container, envelope) ?? container;
        }

        return [.. FindAll(container, "network").Where(network => Find(network, "network-id") is not null)];
    }

    /// <exception cref="SyntaxException">It is not clear which of the networks is meant.</exception>
    public static Network Read(List<Field> networks, ReadContext context)
    {
        var chosen = Choose(networks, context.Options.NetworkId);
        var network = new Network($"RFC 8345, network {SafeText.Quote(GetId(chosen))}");
        foreach (var node in FindAll(chosen, "node"))
        {
            var name = Find(node, "te", "te-node-attributes", "name") ?? Find(node, "l3-node-attributes", "name");
            var label = name?.Text is { Length: > 0 } text ? text : null;
            network.Sites.Add(new Site(node.Line, ReadRequired(node, "node-id"), label));
        }

        var edges = new EdgeTable { UnitsByFormat = BandwidthNames.ToDictionary(name => name, _ => BytesPerSecond) };
        foreach (var link in FindAll(chosen, "link"))
        {
            // Every link of this model runs one way.
            var source = ReadRequired(link, "source", "source-node");
            var target = ReadRequired(link, "destination", "dest-node");
            edges.Add(link.Line, source, target, EdgeDirection.Forward, ReadAttributes(link));
        }

        edges.ReadLinksInto(network, context);
        return network;
    }

    private static string GetId(Field network) => Find(network, "network-id")?.Text ?? "";

    private static Field Choose(List<Field> networks, string? id)
    {
        if (id is not null)
        {
            var known = SafeText.QuoteList(networks.Select(GetId));
            return networks.Find(network => GetId(network) == id)
                ?? throw new SyntaxException(line: 0, $"--network-id: there is no network {SafeText.Quote(id)}, only {known}");
        }

        var withLinks = networks.FindAll(network => FindAll(network, "link").Any());
        if (withLinks.Count > 1)
        {
            var ids = SafeText.QuoteList(withLinks.Select(GetId));
            throw new SyntaxException(line: 0, $"the file has the networks {ids}; name one with --network-id");
        }

        return withLinks.FirstOrDefault(networks[0]);
    }

    private static List<NamedText> ReadAttributes(Field link)
    {
        var te = Find(link, "te", "te-link-attributes");
        var microseconds = Find(te, "te-delay-metric")?.Text;
        List<NamedText> attributes =
        [
            // Some controllers add plain attributes of their own.
            .. NamedText.FromChildren(link),
            new("admin-status", Find(te, "admin-status")?.Text),
            new("oper-status", Find(link, "te", "oper-status")?.Text),
            new("metric", (Find(te, "te-default-metric") ?? Find(te, "te-igp-metric"))?.Text),
            new("delay (us)", microseconds),
        ];

        // More than a link's bandwidth may be reservable, to overbook it on purpose. Only the lower of the two is safe.
        var bandwidths = BandwidthNames.Select(name => new NamedText(name, ReadBandwidth(Find(te, name, "te-bandwidth", "generic"))));
        attributes.AddRange(bandwidths.Where(item => item.Text is not null).OrderBy(item => Numbers.Parse(item.Text)).Take(1));
        return attributes;
    }

    /// <summary>Returns a bandwidth as a decimal number. It may be written in hexadecimal, as 0x4a817c80 or 0x1.2a05f2p30.</summary>
    private static string? ReadBandwidth(Field? field)
    {
        if (field?.Text?.Trim() is not { } text)
        {
            return null;
        }

        if (HexNumber().Match(text) is { Success: true } hex)
        {
            var fraction = hex.Groups["fraction"].Value;
            var digits = UInt128.Parse(hex.Groups["whole"].Value + fraction, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
            var exponent = (int)(Numbers.Parse(hex.Groups["exponent"].ValueSpan) ?? 0);
            return Math.Floor(Math.ScaleB((double)digits, exponent - (4 * fraction.Length))).ToString("F0", CultureInfo.InvariantCulture);
        }

        if (Numbers.Parse(text) is null)
        {
            // A list of numbers counts optical channels or time slots.
            field.AddError($"expected one number of bytes per second, but found {SafeText.Quote(text)}; only packet networks can be read");
            return null;
        }

        return text;
    }

    private static string ReadRequired(Field parent, params string[] path)
    {
        var text = Find(parent, path)?.Text?.Trim() ?? "";
        if (text.Length == 0)
        {
            parent.AddError($"\"{path[^1]}\" is missing");
        }

        return text;
    }

    /// <summary>In JSON a name starts with its module where that changes, as in "ietf-te-topology:te".</summary>
    private static bool HasName(Field field, string name) =>
        field.Name == name || field.Name.EndsWith($":{name}", StringComparison.Ordinal);

    private static Field? Find(Field? parent, params string[] path) =>
        path.Aggregate(parent, (field, name) => field?.Children.FirstOrDefault(child => HasName(child, name)));

    /// <summary>A list is an array in JSON, and a repeated element in XML.</summary>
    private static IEnumerable<Field> FindAll(Field parent, string name) =>
        parent.Children.Where(child => HasName(child, name)).SelectMany(child => child.IsList ? child.Children : [child]);

    [GeneratedRegex(
        @"\A0x(?<whole>[0-9a-f]{1,16})(\.(?<fraction>[0-9a-f]{0,13}))?(p\+?(?<exponent>[0-9]{0,3}))?\z",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex HexNumber();
}
