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

    /// <summary>
    /// Lists each link and its capacity: as a-b if both directions have the same, and otherwise each direction as a&gt;b.
    /// </summary>
    public static string Links(this Model model)
    {
        var capacities = model.Pools.ToDictionary(pool => pool.Name, pool => pool.Capacity);
        HashSet<string> links = [];
        foreach (var (name, capacity) in capacities)
        {
            var ends = name.Split('>');
            var isSymmetric = capacities.GetValueOrDefault($"{ends[1]}>{ends[0]}") == capacity;
            links.Add($"{(isSymmetric ? string.Join('-', ends.Order(StringComparer.Ordinal)) : name)} {capacity}");
        }

        return string.Join(", ", links.Order(StringComparer.Ordinal));
    }

    /// <summary>Lists the traffic of each pair of nodes to four digits, whether it is in demands or in request types.</summary>
    public static string Traffic(this Model model)
    {
        var ofDemands = model.Routing.Demands.Select(demand => (Pair: $"{demand.From}>{demand.To}", demand.Traffic));
        var ofTypes = model.RequestTypes.Select(
            type => (Pair: type.Name.Split('/')[0], Traffic: type.ArrivalRate * type.HoldingSeconds * type.Patterns[0].Uses[0].Units));
        var pairs = ofDemands.Concat(ofTypes).GroupBy(item => item.Pair, item => item.Traffic);
        return string.Join(", ", pairs.Select(pair => $"{pair.Key} {pair.Sum():G4}"));
    }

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

    /// <summary>Asserts that an import gave an explained error, or a model that reads back. Returns whether it gave a model.</summary>
    public static bool AssertValidModelOrFault(ReadResult<Imported> read)
    {
        if (read.Value is null)
        {
            Assert.Contains(read.Faults, fault => !fault.IsWarning && fault.Message.Length > 10);
            return false;
        }

        var written = ModelFile.Write(read.Value.Model, [.. read.Value.Report]);
        var faults = ModelFile.Read(new SourceFile("model", written)).Faults;

        // Damage can make two names look alike, a class wider than every link, or a price 0. The model is valid all the same.
        string[] harmless = [" looks like ", " never fit", "a value of 0"];
        Assert.All(faults, fault => Assert.True(fault.IsWarning && harmless.Any(fault.Message.Contains), $"{fault}"));
        return true;
    }
}
