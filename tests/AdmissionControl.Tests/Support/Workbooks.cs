using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;

namespace AdmissionControl.Tests;

/// <summary>Writes Excel workbooks (.xlsx) with no library, so that what is tested does not also write its own input.</summary>
/// <remarks>A cell is a string, a number, a <see cref="Formatted"/> number, a bool, or null if it is empty.</remarks>
internal sealed class Workbooks
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Package = "http://schemas.openxmlformats.org/package/2006";
    private const string ContentType = "application/vnd.openxmlformats-officedocument.spreadsheetml";

    // Lower numbers belong to Excel's own formats.
    private const int FirstFormatId = 164;

    private readonly OrderedDictionary<string, int> _strings = [];
    private readonly OrderedDictionary<string, int> _formats = [];

    private Workbooks()
    {
    }

    /// <summary>Writes a workbook with one sheet, named Sheet1.</summary>
    public static byte[] Write(IEnumerable<object?[]> rows) => Write(new Sheet("Sheet1", rows));

    public static byte[] Write(params Sheet[] sheets) => Zip(CreateParts(sheets));

    /// <summary>Returns the XML of each part by its path, for a test to change before it calls <see cref="Zip"/>.</summary>
    /// <remarks>The first sheet is xl/worksheets/sheet1.xml.</remarks>
    public static Dictionary<string, byte[]> CreateParts(params Sheet[] sheets) =>
        new Workbooks().WriteParts(sheets).ToDictionary(part => part.Key, part => Encoding.UTF8.GetBytes(part.Value));

    public static byte[] Zip(Dictionary<string, byte[]> parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (path, content) in parts)
            {
                // A fixed date gives the same bytes in every run.
                var entry = archive.CreateEntry(path);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    private static string NameColumn(int column)
    {
        var letter = $"{(char)('A' + (column % 26))}";
        return column < 26 ? letter : NameColumn((column / 26) - 1) + letter;
    }

    private static string WriteText(string text) => $"<t xml:space=\"preserve\">{SecurityElement.Escape(text)}</t>";

    private static string WriteNumber(object number) => $"<v>{Convert.ToString(number, CultureInfo.InvariantCulture)}</v>";

    private static string WriteRelations(IEnumerable<(string Id, string Type, string Target)> relations)
    {
        var items = relations.Select(item => $"<Relationship Id=\"{item.Id}\" Type=\"{Relations}/{item.Type}\" Target=\"{item.Target}\"/>");
        return $"<Relationships xmlns=\"{Package}/relationships\">{string.Concat(items)}</Relationships>";
    }

    private static string WriteContentTypes(IEnumerable<(string Id, string Type, string Target)> relations)
    {
        var items = relations.Select(item => $"<Override PartName=\"/xl/{item.Target}\" ContentType=\"{ContentType}.{item.Type}+xml\"/>");
        return $"<Types xmlns=\"{Package}/content-types\">"
            + "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>"
            + $"<Override PartName=\"/xl/workbook.xml\" ContentType=\"{ContentType}.sheet.main+xml\"/>{string.Concat(items)}</Types>";
    }

    private static int GetOrAdd(OrderedDictionary<string, int> positions, string text)
    {
        positions.TryAdd(text, positions.Count);
        return positions[text];
    }

    private Dictionary<string, string> WriteParts(Sheet[] sheets)
    {
        Dictionary<string, string> parts = [];
        List<(string, string, string)> relations = [("strings", "sharedStrings", "sharedStrings.xml"), ("styles", "styles", "styles.xml")];
        var list = "";
        foreach (var (position, sheet) in sheets.Index())
        {
            var id = position + 1;
            var state = sheet.IsHidden ? "hidden" : "visible";
            list += $"<sheet name=\"{SecurityElement.Escape(sheet.Name)}\" sheetId=\"{id}\" state=\"{state}\" r:id=\"rId{id}\"/>";
            relations.Add(($"rId{id}", "worksheet", $"worksheets/sheet{id}.xml"));
            parts[$"xl/worksheets/sheet{id}.xml"] = WriteSheet(sheet);
        }

        var strings = string.Concat(_strings.Keys.Select(text => $"<si>{WriteText(text)}</si>"));
        parts["xl/sharedStrings.xml"] = $"<sst xmlns=\"{Main}\">{strings}</sst>";
        parts["xl/styles.xml"] = WriteStyles();
        parts["xl/workbook.xml"] = $"<workbook xmlns=\"{Main}\" xmlns:r=\"{Relations}\"><sheets>{list}</sheets></workbook>";
        parts["xl/_rels/workbook.xml.rels"] = WriteRelations(relations);
        parts["_rels/.rels"] = WriteRelations([("rId1", "officeDocument", "xl/workbook.xml")]);
        parts["[Content_Types].xml"] = WriteContentTypes(relations);
        return parts;
    }

    private string WriteStyles()
    {
        var formats = _formats.Select(
            format => $"<numFmt numFmtId=\"{FirstFormatId + format.Value}\" formatCode=\"{SecurityElement.Escape(format.Key)}\"/>");
        var styles = _formats.Values.Select(position => $"<xf numFmtId=\"{FirstFormatId + position}\" applyNumberFormat=\"1\"/>");
        return $"<styleSheet xmlns=\"{Main}\"><numFmts>{string.Concat(formats)}</numFmts>"
            + $"<cellXfs><xf numFmtId=\"0\"/>{string.Concat(styles)}</cellXfs></styleSheet>";
    }

    private string WriteSheet(Sheet sheet)
    {
        var xml = new StringBuilder($"<worksheet xmlns=\"{Main}\"><sheetData>");
        foreach (var (position, row) in sheet.Rows.Index())
        {
            var line = position + 1;
            var hidden = sheet.HiddenRows.Contains(line) ? " hidden=\"1\"" : "";
            xml.Append(provider: null, $"<row r=\"{line}\"{hidden}>");
            foreach (var (column, value) in row.Index())
            {
                xml.Append(WriteCell($"{NameColumn(column)}{line}", value, sheet.HasInlineStrings));
            }

            xml.Append("</row>");
        }

        return xml.Append("</sheetData></worksheet>").ToString();
    }

    private string WriteCell(string place, object? value, bool isInline) => value switch
    {
        null or "" => "",
        string text when isInline => $"<c r=\"{place}\" t=\"inlineStr\"><is>{WriteText(text)}</is></c>",
        string text => $"<c r=\"{place}\" t=\"s\">{WriteNumber(GetOrAdd(_strings, text))}</c>",
        bool truth => $"<c r=\"{place}\" t=\"b\">{WriteNumber(truth ? 1 : 0)}</c>",
        Formatted cell => $"<c r=\"{place}\" s=\"{GetOrAdd(_formats, cell.Format) + 1}\">{WriteNumber(cell.Number)}</c>",
        _ => $"<c r=\"{place}\">{WriteNumber(value)}</c>",
    };

    internal sealed record Sheet(string Name, IEnumerable<object?[]> Rows)
    {
        public bool IsHidden { get; init; }

        /// <summary>Whether text is kept in its cells, as some libraries write it. Excel keeps it in a shared table.</summary>
        public bool HasInlineStrings { get; init; }

        /// <summary>The numbers of the hidden rows, counted from 1.</summary>
        public int[] HiddenRows { get; init; } = [];
    }

    /// <summary>A number with a format such as <c>0.0 "Gbps"</c>. A date is its count of days, with a format such as yyyy-mm-dd.</summary>
    internal sealed record Formatted(double Number, string Format);
}
