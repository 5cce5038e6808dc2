namespace AdmissionControl.Formats;

/// <summary>Tells the rows of data in a list from comments, totals, remarks and rows of placeholders.</summary>
/// <param name="isNode">Whether text names a node. A node may be called "Total" or "#1".</param>
internal sealed class RowSorter(EndColumns ends, Func<string, bool> isNode)
{
    private static readonly HashSet<string> TotalWords =
    [
        "TOTAL", "TOTALS", "SUBTOTAL", "SUM", "ALL", "OVERALL", "AVERAGE", "MEAN", "SUMME", "GESAMT", "GESAMTSUMME", "GESAMTERGEBNIS",
        "INSGESAMT", "ZWISCHENSUMME", "TOTAAL", "TOTALE", "TOTALT", "TOTAUX", "SOMME", "SUMA", "SUMMA", "\u03a3", "ИТОГО", "ВСЕГО", "合計",
        "合计", "总计",
    ];

    // What may stand beside such a word, as in "Grand total" or "Sum of all links".
    private static readonly HashSet<string> WordsBesideTotal =
    [
        "GRAND", "SUB", "OF", "LINKS", "CIRCUITS", "NETWORK", "CAPACITY", "BANDWIDTH", "DEMAND", "DEMANDS", "TRAFFIC", "GENERAL", "IN",
        "OUT", "ROW", "COLUMN",
    ];

    /// <summary>Whether the rows that start with # are data all the same, because the first column holds ids such as #17.</summary>
    public required bool HasHashIds { get; init; }

    public static bool HasHashIdsIn(InputTable table, EndColumns ends) => !ends.Contains(0) && table.Rows.All(row => row.LooksLikeComment);

    /// <summary>Whether the text is the label of a total and nothing else, such as "Total" or "Grand total:".</summary>
    public static bool IsTotalLabel(string text)
    {
        // Most cells are names of nodes, and splitting each into words would be most of the work of reading a list.
        if (!MayHoldTotalWord(text))
        {
            return false;
        }

        var words = Heading.Parse(text).Words;
        return words.Any(TotalWords.Contains) && words.All(word => TotalWords.Contains(word) || WordsBesideTotal.Contains(word));
    }

    public RowKind Classify(TableRow row)
    {
        var source = row[ends.Source];
        var target = row[ends.Target];
        var first = row.FilledTexts.First();
        if (row.LooksLikeComment && !HasHashIds && !isNode(first))
        {
            return RowKind.Comment;
        }

        if (isNode(source) && isNode(target))
        {
            return RowKind.Data;
        }

        if (row.FilledTexts.Count() == 1 && !isNode(first) && Numbers.Parse(first) is null)
        {
            return RowKind.Remark;
        }

        if (IsTotal(row, source, target, first))
        {
            return RowKind.Total;
        }

        return IsPlaceholder(source) || IsPlaceholder(target) ? RowKind.Placeholder : RowKind.Data;
    }

    private static bool MayHoldTotalWord(string text) => TotalWords.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase));

    private bool IsPlaceholder(string end) => end.Length > 0 && Placeholders.IsNoName(end) && !isNode(end);

    private bool IsTotal(TableRow row, string source, string target, string first)
    {
        string[] labels = [first, source, target];
        if (!Placeholders.IsNoName(source) && !Placeholders.IsNoName(target))
        {
            return labels.Any(text => IsTotalLabel(text) && !isNode(text));
        }

        // A row that lacks an end is no link anyway, so less is needed to call it a total.
        var hasOnlyNumbers = row[0] + source + target == "" && row.FilledTexts.All(text => char.IsAsciiDigit(text[0]));
        return hasOnlyNumbers || labels.Any(text => !isNode(text) && Heading.SplitWords(text).Any(TotalWords.Contains));
    }
}
