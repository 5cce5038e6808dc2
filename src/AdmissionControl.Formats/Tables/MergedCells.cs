using ExcelDataReader;

namespace AdmissionControl.Formats;

/// <summary>
/// Repeats the text of a merged cell in the rows below its first, since a site or a status that spans rows is meant for each.
/// </summary>
internal sealed class MergedCells(CellRange[] ranges)
{
    private readonly ILookup<int, CellRange> _rangesByFirstRow =
        ranges.Where(range => range.ToRow > range.FromRow).ToLookup(range => range.FromRow);
    private readonly Dictionary<int, (string Text, int LastRow)> _latestByColumn = [];

    /// <summary>How many cells a row needs to hold all that may be filled in.</summary>
    public int ColumnCount { get; } = ranges.Select(range => range.FromColumn + 1).DefaultIfEmpty().Max();

    /// <summary>Fills the empty cells of a row that a merged cell covers. Call it for the rows in order, counted from 0.</summary>
    public void Fill(int row, string[] texts)
    {
        foreach (var range in _rangesByFirstRow[row])
        {
            // An amount that spans rows may be their total, so it is not given to each.
            var text = texts.ElementAtOrDefault(range.FromColumn) ?? "";
            if (Speed.Parse(NumberMarks.Normalize(text, decimalMark: '.')) is null)
            {
                _latestByColumn[range.FromColumn] = (text, range.ToRow);
            }
        }

        for (var column = 0; column < texts.Length; column++)
        {
            if (texts[column].Length == 0 && _latestByColumn.TryGetValue(column, out var merged) && row <= merged.LastRow)
            {
                texts[column] = merged.Text;
            }
        }
    }
}
