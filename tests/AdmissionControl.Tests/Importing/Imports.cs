using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Importing;

/// <summary>Runs imports, and turns their results into text that a test can compare.</summary>
internal static class Imports
{
    /// <summary>Options with one class that holds one unit for one second, so that a type's arrival rate equals its demand.</summary>
    public static readonly ImportOptions Plain = new() { Classes = [new("all", Bandwidth: 1, HoldingSeconds: 1, Price: 1, Share: 1)] };

    /// <summary>Opens the same network of three nodes in the format that has this file extension.</summary>
    public static SourceFile Triangle(string extension) => SourceFile.Open(Repository.Fixture($"networks/triangle.{extension}")).Valid();

    public static ReadResult<Imported> Run(SourceFile file, ImportOptions? options = null) =>
        new Importer(file, options ?? Plain, Throughput.LoadOf).Run();

    public static ReadResult<Imported> Run(string text, ImportOptions? options = null) => Run(Plans.Text(text), options);

    /// <summary>Runs an import as <c>--graph</c> does.</summary>
    public static ReadResult<Imported> RunGraph(SourceFile file, ImportOptions? options = null) =>
        new GraphImporter(file, options ?? Plain, model => ConcurrentFlow.FindLoad(model, CancellationToken.None)).Run();

    public static ReadResult<Imported> RunGraph(string text, ImportOptions? options = null) => RunGraph(Plans.Text(text), options);

    /// <summary>Lists the name and capacity of each pool.</summary>
    public static string Pools(this Imported imported) =>
        string.Join(", ", imported.Model.Pools.Select(pool => $"{pool.Name} {pool.Capacity}"));

    /// <summary>Lists the name and arrival rate of each request type.</summary>
    public static string Rates(this Imported imported) =>
        string.Join(", ", imported.Model.RequestTypes.Select(type => $"{type.Name} {type.ArrivalRate}"));

    public static IEnumerable<string> PathsOf(this Imported imported, string type) =>
        imported.Model.RequestTypes.Single(known => known.Name == type).Patterns.Select(pattern => pattern.Name);

    public static string Yaml(this Model model) => System.Text.Encoding.UTF8.GetString(ModelFile.Write(model));

    /// <summary>Asserts that the import failed, and returns its faults, one on each line.</summary>
    public static string Refusal(this ReadResult<Imported> read)
    {
        Assert.Null(read.Value);
        return string.Join('\n', read.Faults);
    }
}
