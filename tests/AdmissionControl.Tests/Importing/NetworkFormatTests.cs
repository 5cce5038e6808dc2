using System.Text;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

public sealed class NetworkFormatTests
{
    private const string TrianglePools = "Bonn>Köln 10000, Bonn>Ulm 2500, Köln>Bonn 10000, Köln>Ulm 1000, Ulm>Bonn 2500, Ulm>Köln 1000";

    public static TheoryData<string> Extensions => ["txt", "xml", "gml", "graphml", "json", "csv"];

    [Theory]
    [MemberData(nameof(Extensions))]
    public void Every_format_gives_the_same_pools_however_it_was_saved(string extension)
    {
        var text = Imports.Triangle(extension).Text();
        var clean = Imports.Run(text).Valid();
        Assert.Equal(TrianglePools, clean.Pools());
        byte[][] saved =
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
            Encoding.BigEndianUnicode.GetBytes(text),
            Encoding.Latin1.GetBytes(text),
            Encoding.UTF8.GetBytes($"\n\n{text}\n".ReplaceLineEndings("\r\n")),
            Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
        ];
        Assert.All(saved, bytes => Assert.Equal(clean.Model.Yaml(), Imports.Run(new SourceFile("file", bytes)).Valid().Model.Yaml()));
    }

    [Theory]
    [InlineData("Our links;;\n\nFrom;TO; Capacity [Gbps]\nKöln;Bonn;10\n;;\nBonn;Ulm;2,5\nUlm;Köln;1")]
    [InlineData("source,target,speed\nKöln,Bonn,10G\nBONN,Ulm,2.5G\nUlm.,KÖLN,1G")]
    [InlineData("src\tdst\tspeed\nKöln\tBonn\t10 GbE\nBonn\tUlm\t2,5 Gbps\nUlm\tKöln\t1 000 Mbps")]
    [InlineData("source;target;Mbit/s;km\nKöln;Bonn;10.000;25,5\nBonn;Ulm;2.500,0;300\nUlm;Köln;1.000;350")]
    public void A_spreadsheets_csv_reads_as_a_clean_one(string csv) => Assert.Equal(TrianglePools, Imports.Run(csv).Valid().Pools());

    [Fact]
    public void Xml_is_read_in_the_code_page_that_it_names()
    {
        var text = Imports.Triangle("xml").Text().Replace("UTF-8", "ISO-8859-2").Replace("Ulm", "Łódź");
        var read = Imports.Run(new SourceFile("file", CodePagesEncodingProvider.Instance.GetEncoding("ISO-8859-2")!.GetBytes(text)));
        Assert.Empty(read.Faults);
        Assert.Contains("Bonn>Łódź 2500", read.Valid().Pools());
    }

    [Theory]
    [InlineData("txt")]
    [InlineData("xml")]
    public void Sndlib_brings_its_demands_paths_and_hop_limits(string extension)
    {
        var own = Imports.Run(Imports.Triangle(extension)).Valid();
        Assert.Equal("Bonn>Köln/all 4000, Köln>Ulm/all 3000", own.Rates());
        Assert.Equal(["Köln>Bonn>Ulm"], own.PathsOf("Köln>Ulm/all"));

        var shortest = Imports.Run(Imports.Triangle(extension), Imports.Plain with { Paths = 4 }).Valid();
        Assert.Equal(["Köln>Ulm", "Köln>Bonn>Ulm"], shortest.PathsOf("Köln>Ulm/all"));
        Assert.Equal(["Bonn>Köln"], shortest.PathsOf("Bonn>Köln/all"));

        var byMetric = Imports.Run(Imports.Triangle(extension), Imports.Plain with { By = PathLength.Metric }).Valid();
        Assert.Equal(["Köln>Bonn>Ulm", "Köln>Ulm"], byMetric.PathsOf("Köln>Ulm/all"));
    }

    [Theory]
    [InlineData("source,target,demand\nKöln,Ulm,1000\nbonn,Köln,4 Gbps\nKöln,Ulm,2000\nUlm,Ulm,5\nUlm,Bonn,0")]
    [InlineData("From;To;Traffic (Gbps)\nKöln;Ulm;3,0\nBonn;Köln;4")]
    [InlineData("Busy hour\n\n,Köln,Bonn,Ulm,Total\nKöln,-,,3000,3000\nBonn,4000,0,0,4000\nTotal,4000,0,3000,7000")]
    [InlineData("Ulm,Köln,Remarks,From\n3000,,checked,Köln\n,4000,,Bonn")]
    [InlineData(";Gbit/s;Köln;Ulm\n;Köln;0;3\n;Bonn;4;")]
    public void Demands_come_as_a_list_or_a_matrix(string csv) => Assert.Equal(
        "Bonn>Köln/all 4000, Köln>Ulm/all 3000",
        Imports.Run(Imports.Triangle("gml"), Imports.Plain with { Demands = Plans.Text(csv) }).Valid().Rates());

    [Theory]
    [InlineData("xml")]
    [InlineData("json")]
    public void Another_networks_demands_are_matched_by_label(string extension) => Assert.Equal(
        "Bonn>Köln/all 4000, Köln>Ulm/all 3000",
        Imports.Run(Imports.Triangle("csv"), Imports.Plain with { Demands = Imports.Triangle(extension) }).Valid().Rates());

    [Theory]
    [InlineData("OC-192c", 9953.28)]
    [InlineData("OC3 and below/STM1", 155.52)]
    [InlineData("Lit Fibre (10 Gbps)", 10_000.0)]
    [InlineData("34/45 Mbit/s", 34.0)]
    [InlineData("2x10GE", 20_000.0)]
    [InlineData("< 2,5Gb/s", 2500.0)]
    [InlineData("512 kbps", 0.512)]
    [InlineData("DS-3", 44.736)]
    [InlineData("10 MB/s", null)]
    [InlineData("1,000 Mbps", null)]
    [InlineData("-10G", null)]
    [InlineData("Dark Green", null)]
    [InlineData("300 km", null)]
    public void Speeds_are_read_from_text_only_where_it_is_clear(string text, double? megabits) =>
        Assert.Equal(megabits, Speed.Parse(text) is { } speed ? Math.Round(speed.Value, 6) : null);

    [Theory]
    [InlineData("", "file: the file is empty")]
    [InlineData("version: 1\npools: {}", "no format that can be imported")]
    [InlineData("source,target\na,b\nb,c", "no capacity is known for 2 of 2 links: a-b, b-c. Give them one with --capacity")]
    [InlineData("source,target,capacity\na,b,fast", "file:2: capacity: expected a number, or a speed")]
    [InlineData("source;target;capacity\na;b;10.000", "file:2: capacity: \"10.000\" may have a decimal mark or a mark between thousands")]
    [InlineData("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]", "file:3: the network has no node \"2\"")]
    [InlineData("graph [\n node [ id 1 label \"a ]\n]", "file:2: this quote is never closed")]
    [InlineData("NODES (\n a )\nLINKS (\n l ( a a ) 1 x", "file:4: not valid SNDlib: expected its cost, from 0 to 1e18, but found \"x\"")]
    [InlineData("<!DOCTYPE g [<!ENTITY e SYSTEM 'no-such-file'>]>\n<graphml>&e;</graphml>", "Entities are not expanded")]
    public void A_bad_file_is_refused_with_its_place_and_cause(string text, string message) =>
        Assert.Contains(message, Imports.Run(text).Refusal());

    [Theory]
    [InlineData("<graphml>", "<graph>")]
    [InlineData("graph [", " a [")]
    [InlineData("{\"nodes\":", "[")]
    public void Deep_nesting_is_refused(string start, string level) =>
        Assert.Contains("nested deeper than the limit", Imports.Run(start + string.Concat(Enumerable.Repeat(level, 100_000))).Refusal());

    [Theory]
    [MemberData(nameof(Extensions))]
    public void A_mutated_network_gives_a_valid_model_or_a_fault(string extension)
    {
        var options = new ImportOptions { Capacity = new Speed(100, HasUnit: false) };
        if (extension == "gml")
        {
            options = options with { By = PathLength.Distance };
        }

        Mutations.Try(Imports.Triangle(extension), file => Imports.AssertValidModelOrFault(Imports.Run(file, options)));
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void A_mutated_network_gives_a_valid_graph_or_a_fault(string extension)
    {
        var options = new ImportOptions { Capacity = new Speed(100, HasUnit: false) };
        Mutations.Try(Imports.Triangle(extension), file => Imports.AssertValidModelOrFault(Imports.RunGraph(file, options)));
    }

    [Theory]
    [InlineData("source,target,demand\nKöln,Ulm,1000.5\n\"Bonn\",Köln,4 Gbps\n")]
    [InlineData("Mbit/s;Köln;Bonn;Ulm\nKöln;;1,5;3000\nBonn;4000;0;7\n")]
    public void Mutated_demands_give_a_valid_model_or_a_fault(string csv)
    {
        Mutations.Try(Plans.Text(csv), file =>
        {
            var result = Imports.Run(Imports.Triangle("csv"), new ImportOptions { Demands = file });
            return Imports.AssertValidModelOrFault(result);
        });
    }

    [Fact]
    public void Mutated_classes_give_a_valid_model_or_a_fault()
    {
        var original = SourceFile.Open(Repository.Fixture("v1/classes.yaml")).Valid();
        Mutations.Try(original, file =>
        {
            if (ClassesFile.Read(file).Value is not { } classes)
            {
                return false;
            }

            var result = Imports.Run(Imports.Triangle("csv"), new ImportOptions { Classes = classes });
            return Imports.AssertValidModelOrFault(result);
        });
    }
}
