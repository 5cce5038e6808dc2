using System.IO.Compression;
using System.Text;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

/// <summary>Tests what is special to workbooks and to files that gzip has compressed.</summary>
public sealed class PackedFileTests
{
    private static readonly Workbooks.Sheet Links = new("Links", [["from", "to", "bandwidth"], ["a", "b", "10G"]]);

    [Fact]
    public void No_cut_of_a_gzip_file_is_read()
    {
        var packed = Pack("source,target,capacity\na,b,10000\nb,c,10000");
        Assert.Equal("a-b 10000, b-c 10000", Import(packed).Valid().Model.Links());
        Assert.All(Enumerable.Range(2, packed.Length - 2), length => Assert.Contains("cut short", Import(packed[..length]).Refusal()));
    }

    [Fact]
    public void Gzip_files_that_were_joined_are_one_file() =>
        Assert.Equal("a-b 10", Import([.. Pack("source,target,capacity\n"), .. Pack("a,b,10")]).Valid().Model.Links());

    [Fact]
    public void A_stored_number_is_never_in_doubt_and_settles_nothing_for_text()
    {
        object?[] header = ["from", "to", "capacity (Gbps)"];
        Assert.Equal("a-b 1125", Import(Workbooks.Write([header, ["a", "b", 1.125]])).Valid().Model.Links());
        Assert.Contains("file:3: capacity (Gbps)", Import(Workbooks.Write([header, ["a", "b", 2.5], ["b", "c", "10.000"]])).Refusal());
    }

    [Fact]
    public void A_unit_that_only_the_format_shows_is_read()
    {
        var workbook = Workbooks.Write([["from", "to", "capacity"], ["a", "b", new Workbooks.Formatted(2.5, "0.0 \"Gbps\"")]]);
        Assert.Equal("a-b 2500", Import(workbook).Valid().Model.Links());
    }

    [Fact]
    public void A_number_that_its_format_scales_is_refused()
    {
        var workbook = Workbooks.Write([["from", "to", "capacity (Gbps)"], ["a", "b", new Workbooks.Formatted(10_000, "0,")]]);
        Assert.Contains("found \"10000 shown as 10\"", Import(workbook).Refusal());
    }

    [Fact]
    public void Merged_text_counts_for_each_of_its_rows()
    {
        const string SheetPart = "xl/worksheets/sheet1.xml";
        const string Merges = """<mergeCells><mergeCell ref="A2:A4"/><mergeCell ref="D3:D4"/></mergeCells>""";
        object?[][] rows = [["from", "to", "speed", "status"], ["a", "b", "1G", "active"], [null, "c", "1G", "planned"], [null, "d", "1G"]];
        var parts = Workbooks.CreateParts(new Workbooks.Sheet("Links", rows));
        var xml = Encoding.UTF8.GetString(parts[SheetPart]);
        parts[SheetPart] = Encoding.UTF8.GetBytes(xml.Replace("</sheetData>", "</sheetData>" + Merges));

        Assert.Contains("Left out links that are not live (2): a-c (planned), a-d (planned)", Import(Workbooks.Zip(parts)).Valid().Report);
    }

    [Fact]
    public void One_workbook_may_hold_the_links_and_the_demands()
    {
        var notes = new Workbooks.Sheet("Notes", [["Kept by the NOC"]]);
        var demands = new Workbooks.Sheet("Traffic", [["from", "to", "demand"], ["b", "a", 300]]);
        var file = new SourceFile("file", Workbooks.Write(notes, demands, Links));

        var model = Imports.Run(file, Imports.Plain with { Demands = file }).Valid().Model;

        Assert.Equal(("a-b 10000", "b>a 300"), (model.Links(), model.Traffic()));
    }

    [Fact]
    public void Of_two_sheets_of_links_one_must_be_named_unless_the_other_is_hidden()
    {
        var next = new Workbooks.Sheet("Next year", [["from", "to", "bandwidth"], ["a", "b", "100G"]]);
        var both = Workbooks.Write(next, Links);

        Assert.Contains("the sheets \"Next year\", \"Links\" could each be meant; name one with --sheet", Import(both).Refusal());
        Assert.Equal("a-b 10000", Import(both, sheet: "links").Valid().Model.Links());
        Assert.Contains("there is no sheet \"Old\", only \"Next year\", \"Links\"", Import(both, sheet: "Old").Refusal());
        Assert.Equal("a-b 10000", Import(Workbooks.Write(next with { IsHidden = true }, Links)).Valid().Model.Links());
    }

    [Fact]
    public void Hidden_rows_are_imported_with_a_warning()
    {
        var read = Import(Workbooks.Write(Links with { HiddenRows = [2] }));
        Assert.Equal("a-b 10000", read.Valid().Model.Links());
        Assert.StartsWith("file:2: warning: hidden rows", $"{Assert.Single(read.Faults)}");
    }

    internal static byte[] Pack(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    private static ReadResult<Imported> Import(byte[] bytes, string? sheet = null) =>
        Imports.Run(new SourceFile("file", bytes), Imports.Plain with { LinkTable = new TableOptions { Sheet = sheet } });
}
