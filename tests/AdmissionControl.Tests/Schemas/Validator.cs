using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace AdmissionControl.Tests.Schemas;

/// <summary>Checks JSON against a schema with JsonSchema.Net, which shares no code with what wrote either of them.</summary>
/// <param name="schema">It is of draft 7, unless it names another.</param>
internal sealed class Validator(JsonNode schema)
{
    private static readonly EvaluationOptions Quick = new() { RequireFormatValidation = true };
    private static readonly EvaluationOptions Detailed = new() { RequireFormatValidation = true, OutputFormat = OutputFormat.List };

    // A registry of its own keeps tests that run at the same time apart.
    private readonly JsonSchema _schema =
        JsonSchema.Build(ToElement(schema), new BuildOptions { SchemaRegistry = new SchemaRegistry(), Dialect = Dialect.Draft07 });

    public static JsonElement ToElement(JsonNode? node) => JsonSerializer.SerializeToElement(node);

    public bool Accepts(JsonNode? value) => _schema.Evaluate(ToElement(value), Quick).IsValid;

    /// <param name="what">Names the value in the message of a failure.</param>
    public void AssertAccepts(JsonNode? value, string what)
    {
        if (Accepts(value))
        {
            return;
        }

        var results = _schema.Evaluate(ToElement(value), Detailed).Details ?? [];
        var faults = results
            .Where(result => !$"{result.EvaluationPath}".Contains("/if", StringComparison.Ordinal))
            .SelectMany(result => result.Errors ?? [], (result, error) => $"{result.InstanceLocation}: {error.Value}");
        Assert.Fail($"The schema rejects {what}:\n{string.Join('\n', faults.Take(20))}");
    }
}
