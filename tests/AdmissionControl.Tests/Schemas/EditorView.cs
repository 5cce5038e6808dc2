using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace AdmissionControl.Tests.Schemas;

/// <summary>
/// Parses YAML or JSON into the values that an editor checks against a schema. Unlike our readers, an editor gives each scalar a type, by
/// the core schema of YAML 1.2. So 10_000 is a string, and a node named 7 is a number.
/// </summary>
internal static partial class EditorView
{
    private const string MergeKey = "<<";

    public static JsonNode? Parse(string text)
    {
        var stream = new YamlStream();
        stream.Load(new StringReader(text));
        return Convert(stream.Documents.Single().RootNode);
    }

    private static JsonNode? Convert(YamlNode node) => node switch
    {
        YamlScalarNode { Style: ScalarStyle.Plain } plain => ConvertPlain(plain.Value ?? ""),
        YamlScalarNode quoted => quoted.Value,
        YamlSequenceNode list => new JsonArray([.. list.Select(Convert)]),
        _ => ConvertMap((YamlMappingNode)node),
    };

    private static JsonNode? ConvertPlain(string text) => text switch
    {
        "" or "~" or "null" or "Null" or "NULL" => null,
        "true" or "True" or "TRUE" => true,
        "false" or "False" or "FALSE" => false,
        _ when Number().IsMatch(text) => double.Parse(text, CultureInfo.InvariantCulture),
        _ => text,
    };

    private static JsonObject ConvertMap(YamlMappingNode node)
    {
        var map = new JsonObject();
        foreach (var (key, value) in node)
        {
            map[key.ToString()] = Convert(value);
        }

        if (map[MergeKey] is { } merged)
        {
            map.Remove(MergeKey);
            var sources = merged as JsonArray ?? [merged];
            foreach (var (key, value) in sources.SelectMany(source => source!.AsObject()))
            {
                map.TryAdd(key, value?.DeepClone());
            }
        }

        return map;
    }

    [GeneratedRegex(@"\A[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?\z")]
    private static partial Regex Number();
}
