using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>Detects the format of a network or demand file from its content, and passes it to the reader of that format.</summary>
internal static partial class NetworkFile
{
    public const int MaxSites = 5000;
    public const int MaxLinks = 100_000;

    private const string SupportedFormats = "SNDlib, GraphML, GML, node-link JSON, or CSV with the columns source and target";

    /// <summary>Returns the network, or null if the file has errors.</summary>
    /// <param name="readCsv">Reads text that is in none of the other formats, as either links or demands.</param>
    public static Network? Read(SourceFile file, FaultList faults, Func<string, Network?> readCsv)
    {
        if (TextDecoder.Decode(file.Bytes.Span, faults) is not { } text)
        {
            return null;
        }

        try
        {
            var network = ReadAnyFormat(text, faults, readCsv);
            return faults.HasErrors ? null : network;
        }
        catch (SyntaxException error)
        {
            faults.AddError(error.Line, key: "", error.Message);
            return null;
        }
    }

    public static SyntaxException UnknownFormat() => new(line: 0, $"this is in no format that can be imported: {SupportedFormats}");

    private static Network? ReadAnyFormat(string text, FaultList faults, Func<string, Network?> readCsv)
    {
        var start = text.AsSpan().TrimStart();
        if (start.IsEmpty)
        {
            throw new SyntaxException(line: 0, "the file is empty");
        }

        if (start[0] == '<')
        {
            return ReadXml(text, faults);
        }

        if (start[0] == '{')
        {
            return ReadJson(text, faults);
        }

        if (SndlibSignature().IsMatch(text))
        {
            return new SndlibTextReader(text, faults).Read();
        }

        if (GmlSignature().IsMatch(text))
        {
            return ReadGml(text, faults);
        }

        return readCsv(text);
    }

    private static Network ReadXml(string text, FaultList faults)
    {
        var root = new Field(XmlNodeParser.Parse(text), faults);
        if (root.Find("graphml") is { } graphMl)
        {
            return GraphMlReader.Read(graphMl);
        }

        if (root.Find("network") is { } sndlibNetwork)
        {
            return SndlibXmlReader.Read(sndlibNetwork);
        }

        throw UnknownFormat();
    }

    private static Network ReadJson(string text, FaultList faults)
    {
        var root = new Field(JsonNodeParser.Parse(text), faults);
        if (root.Find("nodes") is null)
        {
            throw UnknownFormat();
        }

        return NodeLinkReader.Read(root);
    }

    private static Network ReadGml(string text, FaultList faults)
    {
        var root = new Field(GmlNodeParser.Parse(text), faults);
        if (root.Find("graph") is not { } graph)
        {
            throw UnknownFormat();
        }

        return GmlReader.Read(graph);
    }

    // SNDlib's header line, or a line that opens its NODES or DEMANDS section.
    [GeneratedRegex(@"\A\s*\?SNDlib|(^|\r)[ \t]*(NODES|DEMANDS)\s*\(\s", RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex SndlibSignature();

    [GeneratedRegex(@"(^|\s)graph\s*\[", RegexOptions.NonBacktracking)]
    private static partial Regex GmlSignature();
}
