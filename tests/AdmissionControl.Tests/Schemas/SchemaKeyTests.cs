using System.Text.Json.Nodes;
using Json.Schema;

namespace AdmissionControl.Tests.Schemas;

public sealed class SchemaKeyTests
{
    private const string ListOfKeys = "unknown key; the keys here are ";

    public static TheoryData<string> Formats => FileFormat.Names;

    [Theory]
    [MemberData(nameof(Formats))]
    public void Each_map_has_exactly_the_keys_that_the_reader_takes_there(string name)
    {
        var format = FileFormat.Named(name);
        var schema = format.ParseSchema();
        var places = format.ReadSamples().SelectMany(sample => Place.ListAll(sample, schema));
        var maps = places.Where(place => place.Value is JsonObject).ToList();

        foreach (var map in maps)
        {
            // A reader answers an unknown key with the keys that it takes. In a map of names it gives no such list.
            var errors = format.FindErrors(map.SetKey("zzzzzzzzzzzz", 1).ToJsonString());
            var list = errors.Find(error => error.Message.StartsWith(ListOfKeys, StringComparison.Ordinal));
            var readerKeys = list?.Message[ListOfKeys.Length..].Split(", ") ?? [];
            var schemaKeys = map.Schema["properties"]?.AsObject().Select(property => property.Key) ?? [];
            Assert.Equal($"{map}: {string.Join(' ', readerKeys.Order())}", $"{map}: {string.Join(' ', schemaKeys.Order())}");
        }

        var untried = ListValueSchemas(schema).Where(part => part.ContainsKey("properties")).Except(maps.Select(map => map.Schema));
        Assert.Empty(untried.Select(part => part.GetPath()));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void It_is_a_schema_of_draft_7_that_describes_every_value(string name)
    {
        var schema = FileFormat.Named(name).ParseSchema();

        Assert.True(MetaSchemas.Draft7.Evaluate(Validator.ToElement(schema)).IsValid);
        Assert.All(ListValueSchemas(schema), part => Assert.EndsWith(".", (string?)part["description"]));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_may_name_its_schema(string name)
    {
        var format = FileFormat.Named(name);
        var file = format.ReadSamples()[0];

        file["$schema"] = $"./{name}.schema.json";
        format.AssertValid(file.ToJsonString(), "a file with $schema");

        file["$schema"] = new JsonArray();
        Assert.StartsWith("expected text", Assert.Single(format.FindErrors(file.ToJsonString())).Message);
    }

    /// <summary>Lists a schema, and those of all the values that may be inside it.</summary>
    private static IEnumerable<JsonObject> ListValueSchemas(JsonObject schema)
    {
        var properties = schema["properties"]?.AsObject().Select(property => property.Value) ?? [];
        JsonNode?[] parts = [.. properties, schema["additionalProperties"], schema["items"]];
        return parts.OfType<JsonObject>().SelectMany(ListValueSchemas).Prepend(schema);
    }
}
