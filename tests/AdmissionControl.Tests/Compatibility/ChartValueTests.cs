using System.Text.Json.Nodes;
using YamlDotNet.RepresentationModel;

namespace AdmissionControl.Tests.Compatibility;

public sealed class ChartValueTests
{
    [Fact]
    public void Every_released_value_is_still_in_the_values_file()
    {
        using var file = File.OpenText(Repository.PathOf("helm/values.yaml"));
        var yaml = new YamlStream();
        yaml.Load(file);
        Baseline.AssertStillOffered("chart-values", DescribeValues(yaml.Documents.Single().RootNode, ".Values"));
    }

    [Fact]
    public void The_schema_still_accepts_every_released_value()
    {
        var schema = JsonNode.Parse(File.ReadAllText(Repository.PathOf("helm/values.schema.json")))!;
        Baseline.AssertStillOffered("chart-schema", DescribeSchema(schema.AsObject(), ".Values"));
    }

    private static List<string> DescribeValues(YamlNode node, string path)
    {
        List<string> facts = [path];
        if (node is YamlMappingNode map)
        {
            foreach (var (key, value) in map.Children)
            {
                facts.AddRange(DescribeValues(value, $"{path}.{key}"));
            }
        }

        return facts;
    }

    private static List<string> DescribeSchema(JsonObject schema, string path)
    {
        var types = TextsOf(schema["type"]);
        List<string> facts = [path];
        facts.AddRange(types.Select(type => $"{path} accepts the type {type}"));
        facts.AddRange(TextsOf(schema["enum"]).Select(choice => $"{path} accepts {choice}"));

        var required = TextsOf(schema["required"]);
        foreach (var (name, property) in schema["properties"]?.AsObject() ?? [])
        {
            facts.AddRange(DescribeSchema(property!.AsObject(), $"{path}.{name}"));
        }

        if (types.Contains("object") && required.Count == 0)
        {
            facts.Add($"{path} has no required key");
        }

        var otherKeys = schema["additionalProperties"];
        if (types.Contains("object") && !JsonNode.DeepEquals(otherKeys, false))
        {
            facts.Add($"{path} accepts any key");
        }

        if (otherKeys is JsonObject otherValues)
        {
            facts.AddRange(DescribeSchema(otherValues, $"{path}.*"));
        }

        if (schema["items"] is JsonObject items)
        {
            facts.AddRange(DescribeSchema(items, $"{path}[]"));
        }

        return facts;
    }

    private static List<string> TextsOf(JsonNode? node) => node switch
    {
        null => [],
        JsonArray list => [.. list.Select(item => $"{item}")],
        _ => [$"{node}"],
    };
}
