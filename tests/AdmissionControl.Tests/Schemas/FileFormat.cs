using System.Text.Json.Nodes;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Schemas;

/// <summary>One of our file formats: its reader, its schema, and fixtures that between them have each of its maps.</summary>
internal sealed class FileFormat
{
    private readonly Func<SourceFile, IEnumerable<Fault>> _read;
    private readonly string[] _fixtures;

    private FileFormat(string name, byte[] schema, Func<SourceFile, IEnumerable<Fault>> read, params string[] fixtures)
    {
        _read = read;
        _fixtures = fixtures;
        Name = name;
        SchemaText = schema;
        Validator = new Validator(ParseSchema());
    }

    public static IReadOnlyList<FileFormat> All { get; } =
    [
        new("model", FileSchemas.WriteModel(), file => ModelFile.Read(file).Faults, "v2/model.yaml", "v1/model-full.yaml"),
        new(
            "plan",
            FileSchemas.WritePlan(),
            file => PlanFile.Read(file).Faults,
            "v1/plan.json",
            "v2/plan.json",
            "releases/0.1.0/full.first-fit.json"),
        new("classes", FileSchemas.WriteClasses(), file => ClassesFile.Read(file).Faults, "v1/classes.yaml"),
        new("credentials", FileSchemas.WriteCredentials(), file => CredentialsFile.Read(file).Faults, "v1/credentials-full.yaml"),
    ];

    public static TheoryData<string> Names => [.. All.Select(format => format.Name)];

    public string Name { get; }

    public Validator Validator { get; }

    private byte[] SchemaText { get; }

    public static FileFormat Named(string name) => All.Single(format => format.Name == name);

    public JsonObject ParseSchema() => JsonNode.Parse(SchemaText)!.AsObject();

    public List<JsonNode> ReadSamples() => [.. _fixtures.Select(name => EditorView.Parse(File.ReadAllText(Repository.Fixture(name)))!)];

    /// <summary>Returns the reader's errors, without its warnings.</summary>
    public List<Fault> FindErrors(string text) => [.. _read(Plans.Text(text)).Where(fault => !fault.IsWarning)];

    /// <summary>Asserts that both the reader and the schema accept a file.</summary>
    public void AssertValid(string text, string what)
    {
        Assert.Empty(FindErrors(text));
        Validator.AssertAccepts(EditorView.Parse(text), what);
    }
}
