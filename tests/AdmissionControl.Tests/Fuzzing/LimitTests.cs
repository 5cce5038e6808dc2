using System.IO.Compression;
using AdmissionControl.Formats;
using AdmissionControl.Tests.Importing;

namespace AdmissionControl.Tests.Fuzzing;

/// <summary>Small files that stand for very large ones. Each must be refused by the limit that it passes.</summary>
public sealed class LimitTests
{
    private const int Mebibyte = 1024 * 1024;

    private static readonly Workbooks.Sheet Links = new("Links", [["source", "target", "capacity"], ["A", "B", 10]]);

    [Fact]
    public void Gzip_is_measured_after_it_is_unpacked()
    {
        // A gzip file may have many parts, which are unpacked one after another.
        var part = Archives.Gzip(new byte[Mebibyte]);
        var bomb = Enumerable.Repeat(part, (FileLimits.MaxBytes / Mebibyte) + 1).SelectMany(bytes => bytes).ToArray();

        Assert.Contains("256 MiB", Refusal(bomb));
    }

    [Fact]
    public void The_parts_of_a_workbook_are_measured_together()
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            archive.CreateEntry("xl/workbook.xml");
            var zeros = new byte[Mebibyte];
            for (var part = 0; part <= FileLimits.MaxBytes / Mebibyte; part++)
            {
                using var content = archive.CreateEntry($"xl/media/{part}", CompressionLevel.Fastest).Open();
                content.Write(zeros);
            }
        }

        Assert.Contains("256 MiB", Refusal(bytes.ToArray()));
    }

    [Fact]
    public void A_sheet_with_one_cell_in_its_last_corner_is_refused()
    {
        var parts = Workbooks.CreateParts(Links);
        var sheet = new SourceFile("", parts["xl/worksheets/sheet1.xml"]).Text();
        var corner = "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>";
        parts["xl/worksheets/sheet1.xml"] = Plans.Text(sheet.Replace("</sheetData>", corner)).Bytes.ToArray();

        Assert.Contains("the limit of 100,000,000 cells", Refusal(Workbooks.Zip(parts)));
    }

    [Theory]
    [InlineData(InputTable.MaxColumns, true)]
    [InlineData(InputTable.MaxColumns + 1, false)]
    public void A_table_has_a_limit_on_its_columns(int columnCount, bool isRead)
    {
        var others = string.Concat(Enumerable.Range(3, columnCount - 3).Select(column => $",c{column}"));

        var read = Imports.RunGraph($"source,target,capacity{others}\nA,B,10\n");

        Assert.Equal(isRead, Imports.AssertValidModelOrFault(read));
    }

    [Fact]
    public void Edges_have_a_limit_on_their_different_attributes()
    {
        var edges = Enumerable.Range(0, InputTable.MaxColumns + 1).Select(edge => $"edge [ source 0 target 1 a{edge} 1 ]");

        var read = Imports.RunGraph($"graph [ node [ id 0 ] node [ id 1 ] {string.Join('\n', edges)} ]");

        Assert.Contains("the limit of 10,000 different attributes", read.Refusal());
    }

    [Fact]
    public void Merged_maps_count_towards_the_limit_on_values()
    {
        var maps = Enumerable.Range(1, 30).Select(level => $"m{level}: &m{level} {{<<: [*m{level - 1}, *m{level - 1}], k{level}: 1}}");

        var read = ModelFile.Read(Plans.Text($"m0: &m0 {{k: 1}}\n{string.Join('\n', maps)}"));

        Assert.Contains("the limit of", Assert.Single(read.Faults).Message);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("1 x ")]
    [InlineData("1,000.")]
    [InlineData("10G+")]
    public void A_very_long_cell_is_no_speed_and_is_not_repeated_in_full(string part)
    {
        var cell = string.Concat(Enumerable.Repeat(part, 100_000));

        var refusal = Imports.RunGraph($"source;target;capacity\nA;B;{cell}\n").Refusal();

        Assert.Contains("expected a number", refusal);
        Assert.InRange(refusal.Length, 1, 500);
    }

    private static string Refusal(byte[] bytes) => Imports.RunGraph(new SourceFile("file", bytes)).Refusal();
}
