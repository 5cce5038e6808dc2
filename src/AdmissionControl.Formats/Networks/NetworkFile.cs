using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>Detects the format of a network or demand file from its content, and passes it to the reader of that format.</summary>
internal static partial class NetworkFile
{
    public const int MaxSites = 5000;
    public const int MaxLinks = 100_000;

    private const string SupportedFormats =
        "CSV or Excel with columns for source and target, NetBox, SNDlib, GraphML, GML, node-link or SDX JSON, or RFC 8345";

    /// <summary>Returns the network, or null if the file has errors.</summary>
    /// <param name="readTable">Reads CSV or a workbook, as either links or demands.</param>
    public static Network? Read(SourceFile file, ReadContext context, Func<TableFile, Network> readTable)
    {
        try
        {
            var network = ReadAnyFormat(Gzip.Unpack(file.Bytes), context, readTable);
            return context.Faults.HasErrors ? null : network;
        }
        catch (SyntaxException error)
        {
            context.Faults.AddError(error.Line, key: "", error.Message);
            return null;
        }
    }

    /// <param name="advice">Follows the message. It is empty, or starts with its own punctuation.</param>
    public static SyntaxException UnknownFormat(string advice = "") =>
        new(line: 0, $"unknown format: this is in no format that can be imported, which are {SupportedFormats}{advice}");

    public static SyntaxException TooLarge() =>
        new(line: 0, $"the limits are {MaxSites:N0} nodes and {MaxLinks:N0} links; import each region by itself");

    /// <exception cref="SyntaxException">The user has named a column for one of these roles, which the format fixes.</exception>
    public static void RejectColumnFlags(TableOptions options, string format, params IEnumerable<ColumnRole> roles)
    {
        if (roles.FirstOrDefault(options.Names) is { } role)
        {
            throw new SyntaxException(line: 0, $"{role.ColumnFlag} has no effect on {format}");
        }
    }

    private static Network? ReadAnyFormat(ReadOnlyMemory<byte> bytes, ReadContext context, Func<TableFile, Network> readTable)
    {
        if (WorkbookReader.MayBeWorkbook(bytes.Span))
        {
            RejectNetworkId(context.Options);
            return readTable(TableFile.FromWorkbook(bytes, context.Options));
        }

        if (TextDecoder.IsBinary(bytes.Span))
        {
            throw UnknownFormat("; it is not a text file");
        }

        if (TextDecoder.Decode(bytes.Span, context.Faults) is not { } text)
        {
            return null;
        }

        if (string.IsNullOrWhiteSpace(text))
        {
            throw new SyntaxException(line: 0, "the file is empty");
        }

        TableFile.RejectSheet(context.Options);
        var root = ParseTree(text, context.Faults);
        if (root is not null && YangTopologyReader.FindNetworks(root) is [_, ..] networks)
        {
            return YangTopologyReader.Read(networks, context);
        }

        RejectNetworkId(context.Options);
        if (root is not null)
        {
            return ReadTree(root, context);
        }

        if (SndlibSignature().IsMatch(text))
        {
            RejectColumnFlags(context.Options, "SNDlib", context.Options.Columns.Keys);
            return new SndlibTextReader(text, context.Faults).Read();
        }

        if (GmlSignature().IsMatch(text))
        {
            return ReadGml(text, context);
        }

        return readTable(TableFile.FromCsv(text, context.Options));
    }

    private static void RejectNetworkId(TableOptions options)
    {
        if (options.NetworkId is not null)
        {
            throw new SyntaxException(line: 0, "--network-id is for RFC 8345 topologies, and this file is not one");
        }
    }

    /// <summary>Parses XML or JSON, or returns null for other text. Some other formats start with a bracket too.</summary>
    private static Field? ParseTree(string text, FaultList faults)
    {
        if (XmlSignature().IsMatch(text))
        {
            return new Field(XmlNodeParser.Parse(text), faults);
        }

        return JsonSignature().IsMatch(text) ? new Field(JsonNodeParser.Parse(text), faults) : null;
    }

    private static Network ReadTree(Field root, ReadContext context)
    {
        if (root.Find("nodes") is not null)
        {
            return NodeLinkReader.Read(root, context);
        }

        if (root.Find("graphml") is { } graphMl)
        {
            return GraphMlReader.Read(graphMl, context);
        }

        if (root.Find("network") is { } sndlib && (sndlib.Find("networkStructure") ?? sndlib.Find("demands")) is not null)
        {
            RejectColumnFlags(context.Options, "SNDlib", context.Options.Columns.Keys);
            return SndlibXmlReader.Read(sndlib);
        }

        if (NetBoxReader.FindItems(root) is { } items)
        {
            return NetBoxReader.Read(root, items, context);
        }

        if (NodeLinkReader.FindLinks(root) is not null)
        {
            return NodeLinkReader.Read(root, context);
        }

        throw UnknownFormat();
    }

    private static Network ReadGml(string text, ReadContext context)
    {
        var root = new Field(GmlNodeParser.Parse(text), context.Faults);
        if (root.Find("graph") is not { } graph)
        {
            throw UnknownFormat();
        }

        return GmlReader.Read(graph, isFromYEd: root.Find("Creator")?.Text == "yFiles", context);
    }

    // A declaration, a comment, or the root element of a known format, perhaps with a prefix.
    [GeneratedRegex(@"\A\s*<([?!]|([\w.-]+:)?(graphml|networks?|rpc-reply|data|config)\b)", RegexOptions.NonBacktracking)]
    private static partial Regex XmlSignature();

    [GeneratedRegex(@"\A\s*(\[\s*)?\{", RegexOptions.NonBacktracking)]
    private static partial Regex JsonSignature();

    // SNDlib's header line, or a line that opens its NODES or DEMANDS section.
    [GeneratedRegex(@"\A\s*\?SNDlib|(^|\r)[ \t]*(NODES|DEMANDS)\s*\(\s", RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex SndlibSignature();

    [GeneratedRegex(@"(^|\s)graph\s*\[", RegexOptions.NonBacktracking)]
    private static partial Regex GmlSignature();
}
