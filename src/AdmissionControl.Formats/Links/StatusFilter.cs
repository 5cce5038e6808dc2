namespace AdmissionControl.Formats;

/// <summary>Leaves out the links that are planned, retired or down, by their status or by a remark that says just that.</summary>
internal sealed class StatusFilter
{
    public const string Flag = "--live-status";

    private readonly LinkTable _links;
    private readonly ReadContext _context;
    private readonly HashSet<string> _liveStatuses;
    private readonly StatusColumns _columns;

    // What each text in each column means. Most columns have only a few different texts.
    private readonly Dictionary<(int Column, string Text), bool> _verdicts = [];

    public StatusFilter(LinkTable links, ReadContext context)
    {
        _links = links;
        _context = context;
        _liveStatuses = [.. context.Options.LiveStatuses.Select(Heading.Normalize)];
        _columns = new StatusColumns(links, context.Options);
    }

    private Heading[] Header => _links.Table.Header;

    /// <summary>Returns the live links, and notes the others.</summary>
    /// <param name="sites">They give the labels of the ids that the links name.</param>
    /// <exception cref="SyntaxException">No link is live, or statuses are named and no column could hold one.</exception>
    public List<LinkRow> KeepLive(List<Site> sites)
    {
        var labels = sites.DistinctBy(site => site.Id).ToDictionary(site => site.Id, site => site.Label ?? site.Id);
        int[] columns = [.. _columns.Statuses, .. _columns.YesOrNo, .. _columns.Remarks];
        List<LinkRow> live = [];
        List<string> leftOut = [];
        foreach (var link in _links.Links)
        {
            var column = columns.FirstOrDefault(column => !JudgeOnce(link.Row, column), -1);
            if (column < 0)
            {
                live.Add(link);
            }
            else
            {
                var ends = $"{labels.GetValueOrDefault(link.From, link.From)}-{labels.GetValueOrDefault(link.To, link.To)}";
                var heading = _columns.YesOrNo.Contains(column) ? $"{Header[column].Text}: " : "";
                leftOut.Add($"{ends} ({heading}{link.Row[column]})");
            }
        }

        if (live.Count == 0 && leftOut.Count > 0)
        {
            throw new SyntaxException(line: 0, $"no link is live: {ImportNotes.FormatList(leftOut)}; {Flag} names the statuses to keep");
        }

        CheckFlagHasEffect();
        _context.Notes.AddList("Left out links that are not live", leftOut);
        return live;
    }

    /// <summary>Says where the statuses came from, for the report.</summary>
    public IEnumerable<string> Describe() =>
        _columns.Statuses.Concat(_columns.YesOrNo).Select(column => $"status from {Header[column].Quoted}");

    /// <summary>Gives what a remark says besides a speed. "10G planned" is a planned link, but "10G (100G planned)" a live one.</summary>
    private static string WordsOf(string remark) =>
        SpeedParser.Parse(remark) is { IsLowestOfSeveral: false } reading ? reading.OtherText : remark;

    /// <summary>With no column of statuses, the flag can only keep links whose remark or capacity has one that it names.</summary>
    private void CheckFlagHasEffect()
    {
        if (_liveStatuses.Count == 0 || _columns.Statuses.Count > 0)
        {
            return;
        }

        if (_verdicts.Keys.Any(cell => IsNamedAsLive(cell.Text) || IsNamedAsLive(WordsOf(cell.Text))))
        {
            return;
        }

        var cause = $"no column holds a status; name one with {ColumnRole.Status.ColumnFlag}";
        if (_columns.Remarks.TrueForAll(column => CapacityColumns.IsNamedAsCapacity(Header[column])))
        {
            throw new SyntaxException(_links.Table.HeaderLine, $"{Flag}: {cause}");
        }

        // The next export of this table may well have such a remark, so the same command must go on working.
        _context.Faults.AddWarning(_links.Table.HeaderLine, key: "", $"{Flag} has no effect: no remark says what it names, and {cause}");
    }

    private bool IsNamedAsLive(string text) => _liveStatuses.Contains(Heading.Normalize(text));

    /// <summary>Returns whether a cell lets its link be kept. The first cell with a doubtful text gets a warning.</summary>
    private bool JudgeOnce(TableRow row, int column)
    {
        var text = row[column];
        if (Placeholders.IsNoName(text))
        {
            return true;
        }

        if (!_verdicts.TryGetValue((column, text), out var isKept))
        {
            (isKept, var doubt) = Judge(text, column);
            _verdicts.Add((column, text), isKept);
            if (doubt is not null)
            {
                _context.Faults.AddWarning(row.Line, SafeText.Shorten(Header[column].Text), $"{SafeText.Quote(text)} {doubt}");
            }
        }

        return isKept;
    }

    private (bool IsKept, string? Doubt) Judge(string text, int column)
    {
        if (IsNamedAsLive(text))
        {
            return (true, null);
        }

        if (_columns.YesOrNo.Contains(column))
        {
            return (StatusWords.ParseYesOrNo(text) == StatusWords.IsLiveIfYes(Header[column]), null);
        }

        if (!_columns.Statuses.Contains(column))
        {
            return JudgeRemark(text);
        }

        if (_liveStatuses.Count > 0)
        {
            return (false, null);
        }

        if (StatusWords.IsLive(text) is { } isLive)
        {
            return (isLive, null);
        }

        return (true, $"is not a known status, so such links are kept as live; {Flag} names the only statuses to keep");
    }

    private (bool IsKept, string? Doubt) JudgeRemark(string text)
    {
        if (!StatusWords.MentionsNotLive(text))
        {
            return (true, null);
        }

        var words = WordsOf(text);
        if (StatusWords.SaysNotLive(words))
        {
            return (IsNamedAsLive(words), null);
        }

        return (true, "may mean that the link is not live; it is kept");
    }
}
