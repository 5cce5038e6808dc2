using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Tests.Importing;

namespace AdmissionControl.Tests.Fuzzing;

/// <summary>Damages each kind of file that is read. The result must be valid or a clear fault, and never an exception.</summary>
public sealed class FileFuzzTests
{
    private const int Seeds = 300;

    private static readonly Model Mixed = ModelFile.Read(SourceFile.Open(Repository.Fixture("v2/model.yaml")).Valid()).Valid();
    private static readonly SourceFile Triangle = Imports.Triangle("csv");

    public static TheoryData<string> Networks => [.. Samples.Networks.Keys];

    public static TheoryData<string> Demands => [.. Samples.Demands.Keys];

    public static TheoryData<string> Traces => [.. Samples.Traces.Keys];

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_network(string kind) => FuzzText(Samples.Networks[kind], ImportsNetwork);

    [Theory]
    [MemberData(nameof(Demands))]
    public void A_table_of_demands(string kind) =>
        FuzzText(Samples.Demands[kind], file => ImportsBothWays(Triangle, new ImportOptions { Demands = file }));

    [Theory]
    [MemberData(nameof(Traces))]
    public void A_trace(string kind) => FuzzText(Samples.Traces[kind], file =>
    {
        var read = TraceFile.Read(file, Mixed);
        foreach (var request in read.Value ?? [])
        {
            Assert.True(double.IsFinite(request.Seconds));
            Assert.InRange(request.DurationSeconds, 0, FileLimits.MaxNumber);
            Assert.True(request.RequestType >= 0 || request.Route is { Source: >= 0, Target: >= 0, Bandwidth: > 0, Class: >= 0 });
        }

        return IsValidOrExplained(read);
    });

    [Fact]
    public void A_model_with_merge_keys() => FuzzText(Samples.Model, file =>
    {
        var read = ModelFile.Read(file);
        if (read.Value is { } model)
        {
            Assert.Equal(model.Yaml(), ModelFile.Read(Plans.Text(model.Yaml())).Valid().Yaml());
        }

        return IsValidOrExplained(read);
    });

    [Fact]
    public void A_file_of_classes() => FuzzText(Samples.Classes, file =>
    {
        var read = ClassesFile.Read(file);
        return IsValidOrExplained(read) && ImportsBothWays(Triangle, new ImportOptions { Classes = read.Value });
    });

    [Fact]
    public void The_bytes_of_a_workbook() => FuzzBytes(Workbooks.Write(Samples.Sheets));

    [Fact]
    public void The_bytes_of_an_old_workbook() => FuzzBytes(File.ReadAllBytes(Repository.Fixture("networks/saved-by-libreoffice.xls")));

    [Fact]
    public void The_XML_inside_a_workbook()
    {
        var original = Workbooks.CreateParts(Samples.Sheets);
        string[] paths = [.. original.Keys, .. Enumerable.Repeat("xl/worksheets/sheet2.xml", 5), "xl/sharedStrings.xml"];
        string[] words = [.. Vocabulary.All, "XFD1", "A1048576", "A0", "1048576", "2147483647", "s", "b", "e", "d", "str"];
        Mutations.TrySeeds(Seeds, Damage, ImportsNetwork);

        SourceFile Damage(Random random)
        {
            var path = random.Pick(paths);
            var parts = new Dictionary<string, byte[]>(original) { [path] = Mutations.Mutate(original[path], random, words) };
            return new SourceFile("file", Workbooks.Zip(parts));
        }
    }

    [Fact]
    public void A_damaged_gzip_file_is_refused_or_gives_the_same_links()
    {
        var plain = Plans.Text(Samples.Networks["titles and totals"]);
        var pools = Imports.RunGraph(plain, new ImportOptions()).Valid().Pools();
        var packed = Archives.Gzip(plain.Bytes.ToArray());

        // Nearly all damage is noticed, so some copies are left whole.
        Mutations.TrySeeds(Seeds, random => new SourceFile("file", random.OneIn(20) ? packed : Mutations.Mutate(packed, random)), file =>
        {
            var read = Imports.RunGraph(file, new ImportOptions());
            Assert.Equal(pools, read.Value?.Pools() ?? pools);
            return IsValidOrExplained(read);
        });
    }

    private static void FuzzText(string sample, Func<SourceFile, bool> accepts)
    {
        Assert.True(accepts(Plans.Text(sample)), "The sample itself is refused.");
        var bytes = Encoding.UTF8.GetBytes(sample);
        Mutations.TrySeeds(Seeds, random => new SourceFile("file", Mutations.Mutate(bytes, random, Vocabulary.All)), accepts);
    }

    /// <summary>Most edits move what follows them, which ruins a binary file at once. Overwriting bytes gets further.</summary>
    private static void FuzzBytes(byte[] sample)
    {
        Assert.True(ImportsNetwork(new SourceFile("file", sample)), "The sample itself is refused.");
        Mutations.TrySeeds(Seeds, Damage, ImportsNetwork);

        SourceFile Damage(Random random) => new("file", random.OneIn(4) ? Mutations.Mutate(sample, random) : Overwrite(random));

        byte[] Overwrite(Random random)
        {
            byte[] bytes = [.. sample];
            for (var count = random.Next(1, 6); count > 0; count--)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Pick(0, 1, 0x7f, 0xff, random.Next(256));
            }

            return bytes;
        }
    }

    private static bool ImportsNetwork(SourceFile file) =>
        ImportsBothWays(file, new ImportOptions { Capacity = new Speed(100, HasUnit: false) });

    private static bool ImportsBothWays(SourceFile file, ImportOptions options)
    {
        var givesPaths = Imports.AssertValidModelOrFault(Imports.Run(file, options));
        var givesGraph = Imports.AssertValidModelOrFault(Imports.RunGraph(file, options));
        return givesPaths && givesGraph;
    }

    private static bool IsValidOrExplained<T>(ReadResult<T> read)
        where T : class
    {
        Assert.Equal(read.Value is null, read.Faults.Any(fault => !fault.IsWarning && fault.Message.Length > 0));
        return read.Value is not null;
    }
}
