using System.Text.Json.Nodes;

namespace AdmissionControl.Tests.Schemas;

/// <summary>A value inside a sample file, and the part of the schema that describes it.</summary>
/// <param name="Steps">The keys and indexes that lead to it from the top of the file.</param>
internal sealed record Place(JsonNode Sample, object[] Steps, JsonObject Schema)
{
    public JsonNode? Value => Find(Sample, Steps);

    /// <summary>Lists every value of a sample, and first the whole of it.</summary>
    public static IEnumerable<Place> ListAll(JsonNode sample, JsonObject schema) => new Place(sample, [], schema).ListWithDescendants();

    /// <summary>Returns a copy of the sample with another value here.</summary>
    public JsonNode Replace(JsonNode? value)
    {
        if (Steps.Length == 0)
        {
            return value!.DeepClone();
        }

        var copy = Sample.DeepClone();
        var parent = Find(copy, Steps[..^1])!;
        if (Steps[^1] is int index)
        {
            parent[index] = value?.DeepClone();
        }
        else
        {
            parent[(string)Steps[^1]] = value?.DeepClone();
        }

        return copy;
    }

    /// <summary>Returns a copy of the sample in which the map that is here has this key and value.</summary>
    public JsonNode SetKey(string key, JsonNode? value)
    {
        var map = Value!.DeepClone();
        map[key] = value?.DeepClone();
        return Replace(map);
    }

    /// <summary>Returns a copy of the sample in which the map that is here lacks this key.</summary>
    public JsonNode RemoveKey(string key)
    {
        var map = Value!.DeepClone().AsObject();
        map.Remove(key);
        return Replace(map);
    }

    public override string ToString() => $"/{string.Join('/', Steps)}";

    private static JsonNode? Find(JsonNode? node, object[] steps) =>
        steps.Aggregate(node, (parent, step) => step is int index ? parent![index] : parent![(string)step]);

    private IEnumerable<Place> ListWithDescendants() => ListChildren().SelectMany(child => child.ListWithDescendants()).Prepend(this);

    private IEnumerable<Place> ListChildren() => Value switch
    {
        JsonArray list => list.Select((_, index) => Child(index, Schema["items"])),
        JsonObject map => map.Select(entry => Child(entry.Key, Schema["properties"]?[entry.Key] ?? Schema["additionalProperties"])),
        _ => [],
    };

    private Place Child(object step, JsonNode? schema)
    {
        Assert.True(schema is JsonObject, $"The schema does not describe {step} in {this}.");
        return new Place(Sample, [.. Steps, step], schema.AsObject());
    }
}
