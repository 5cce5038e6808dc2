using System.IO.Compression;
using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Imports a written file with and without <c>--graph</c>, and compares each result with what was drawn.</summary>
internal static class RoundTrips
{
    private static readonly Dictionary<string, decimal> UnitSizes = new() { ["Mbit/s"] = 1e6m, ["kbit/s"] = 1e3m, ["bit/s"] = 1 };

    public static ReadResult<Imported>[] ImportBothWays(SourceFile file, ImportOptions options) =>
        [Imports.Run(file, options), Imports.RunGraph(file, options)];

    /// <summary>Asserts that the file gives just these one-way pools. One may be rounded down by 1%, if the report says so.</summary>
    /// <returns>The report and the warnings.</returns>
    public static string AssertLinks(SourceFile file, IEnumerable<DrawnLink> directions, Tally tally, TableOptions? flags = null)
    {
        var expected = directions.ToList();
        var options = new ImportOptions { LinkTable = flags ?? TableOptions.None };
        var results = ImportBothWays(file, options);
        ShowingOnFailure(file, () =>
        {
            foreach (var imported in results.Select(result => result.Valid()))
            {
                var unit = AssertPools(expected, imported.Model);
                var isRounded = expected.Exists(link => link.BitsPerSecond % unit != 0);
                Assert.All(expected, link => Assert.True(link.BitsPerSecond % unit <= link.BitsPerSecond / 100, $"{link} loses too much"));
                Assert.Equal(isRounded, imported.Report.Any(line => line.Contains("Rounded capacities")));
                if (isRounded)
                {
                    // In bit/s nothing is rounded, so that the last digits are checked too.
                    AssertPools(expected, Imports.RunGraph(file, options with { ModelUnit = ModelUnit.Parse("bit/s") }).Valid().Model);
                }
            }
        });
        tally.Count("read back");
        return string.Join('\n', [.. results[0].Value!.Report, .. results[0].Faults.Select(fault => $"{fault}")]);
    }

    /// <summary>Asserts that both kinds of import fail, with one error that has all of these words.</summary>
    public static void AssertRefused(SourceFile file, ImportOptions options, params string[] words) =>
        ShowingOnFailure(options.Demands ?? file, () =>
        {
            foreach (var result in ImportBothWays(file, options))
            {
                var refusal = result.Refusal();
                var namesCause = result.Faults.Any(fault => !fault.IsWarning && words.All($"{fault}".Contains));
                Assert.True(namesCause, $"Expected {string.Join(" and ", words)} in: {refusal}");
            }
        });

    /// <summary>Runs a check, and adds the file's text to its failure.</summary>
    public static void ShowingOnFailure(SourceFile file, Action check)
    {
        if (Record.Exception(check) is { } error)
        {
            throw new InvalidOperationException($"{file.Name}:\n{Show(file)}\n", error);
        }
    }

    private static string Show(SourceFile file)
    {
        using var bytes = new MemoryStream(file.Bytes.ToArray());
        if (file.Name.EndsWith(".xlsx", StringComparison.Ordinal))
        {
            using var archive = new ZipArchive(bytes);
            var parts = archive.Entries.Where(entry => entry.Name.StartsWith("sh", StringComparison.Ordinal));
            return string.Join('\n', parts.Select(entry => ReadText(entry.Open())));
        }

        return ReadText(file.Name.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(bytes, CompressionMode.Decompress) : bytes);
    }

    private static string ReadText(Stream stream)
    {
        using var reader = new StreamReader(stream, Encoding.UTF8);
        return reader.ReadToEnd();
    }

    /// <summary>Returns the size of the model's unit in bit/s.</summary>
    private static decimal AssertPools(List<DrawnLink> expected, Model model)
    {
        // A model of patterns names its unit only if that is not Mbit/s.
        Assert.True(model.Graph.IsEmpty || model.Routing.Unit is not null, "The unit was lost.");
        var unit = UnitSizes[model.Routing.Unit ?? "Mbit/s"];
        var wanted = expected.Select(link => $"{link.From}>{link.To} {decimal.Floor(link.BitsPerSecond / unit)}");
        var found = model.Pools.Select(pool => $"{NameEnds(pool)} {pool.Capacity}");
        Assert.Equal(string.Join('\n', wanted.Order(StringComparer.Ordinal)), string.Join('\n', found.Order(StringComparer.Ordinal)));
        return unit;
    }

    private static string NameEnds(Pool pool) => pool.Ends is { } ends ? $"{ends.From}>{ends.To}" : pool.Name;
}
