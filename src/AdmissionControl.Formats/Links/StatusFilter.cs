namespace AdmissionControl.Formats;

/// <summary>Leaves out the links that are planned, retired or down, by their status or by a remark that says just that.</summary>
internal sealed class StatusFilter
{
    public const string Flag = "--live-status";

    // Every row is read in each such column, so their number is limited.
    private const int MaxColumns = 20;

    private static readonly HashSet<string> StatusNames =
        ["STATUS", "LINKSTATUS", "OPERSTATUS", "ADMINSTATUS", "LIFECYCLE", "STATUT", "ZUSTAND", "BETRIEBSSTATUS"];

    // A state may be Texas, so these count only if some value is a known status.
    private static readonly HashSet<string> PossibleStatusNames = ["STATE", "STAGE", "PHASE", "ESTADO", "ETAT", "STATO", "CYCLE"];

    // Any other word makes it the status of something else, such as an upgrade or an invoice.
    private static readonly HashSet<string> WordsBesideStatus =
    [
        "LINK", "CIRCUIT", "CABLE", "LINE", "CONNECTION", "SERVICE", "PORT", "INTERFACE", "IF", "ADMIN", "ADMINISTRATIVE", "OPER", "OP",
        "OPERATIONAL", "OPERATING", "CURRENT", "PROVISIONING", "DEPLOYMENT", "INSTALL", "BUILD", "LIFE", "EDGE",
    ];

    private static readonly HashSet<string> RemarkNames =
        ["NOTE", "NOTES", "REMARK", "REMARKS", "COMMENT", "COMMENTS", "DESCRIPTION", "LABEL", "TYPE", "TAG", "TAGS", "BEMERKUNG"];

    private readonly LinkTable _links;
    private readonly ReadContext _context;
    private readonly HashSet<string> _liveStatuses;
    private readonly List<int> _statusColumns;
    private readonly List<int> _yesOrNoColumns = [];
    private readonly List<int> _remarkColumns = [];

    // What each text in each column means. Most columns have only a few different texts.
    private readonly Dictionary<(int Column, string Text), bool> _verdicts = [];

    public StatusFilter(LinkTable links, ReadContext context)
    {
        _links = links;
        _context = context;
        _liveStatuses = [.. context.Options.LiveStatuses.Select(Heading.Normalize)];
        if (links.Table.FindNamed(ColumnRole.Status, context.Options) is { } named)
        {
            var isYesOrNo = HoldsYesOrNo(named);
            _statusColumns = isYesOrNo ? [] : [named];
            _yesOrNoColumns = isYesOrNo ? [named] : [];
            return;
        }

        _statusColumns = FindColumns(IsNamedAsStatus).FindAll(HoldsStatuses);
        _yesOrNoColumns = FindColumns(heading => StatusWords.IsLiveIfYes(heading) is not null).FindAll(HoldsYesOrNo);
        _remarkColumns = FindColumns(heading => heading.HasAnyWord(RemarkNames) || CapacityColumns.IsNamedAsCapacity(heading));
    }

    private Heading[] Header => _links.Table.Header;

    /// <summary>Returns the live links, and notes the others.</summary>
    /// <param name="sites">They give the labels of the ids that the links name.</param>
    /// <exception cref="SyntaxException">No link is live.</exception>
    public List<LinkRow> KeepLive(List<Site> sites)
    {
        var labels = sites.DistinctBy(site => site.Id).ToDictionary(site => site.Id, site => site.Label ?? site.Id);
        int[] columns = [.. _statusColumns, .. _yesOrNoColumns, .. _remarkColumns];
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
                var heading = _yesOrNoColumns.Contains(column) ? $"{Header[column].Text}: " : "";
                leftOut.Add($"{ends} ({heading}{link.Row[column]})");
            }
        }

        if (live.Count == 0 && leftOut.Count > 0)
        {
            throw new SyntaxException(line: 0, $"no link is live: {ImportNotes.FormatList(leftOut)}; {Flag} names the statuses to keep");
        }

        if (_liveStatuses.Count > 0 && _statusColumns.Count == 0 && _remarkColumns.Count == 0)
        {
            throw new SyntaxException(
                _links.Table.HeaderLine, $"{Flag}: no column holds a status; name one with {ColumnRole.Status.ColumnFlag}");
        }

        _context.Notes.AddList("Left out links that are not live", leftOut);
        return live;
    }

    /// <summary>Says where the statuses came from, for the report.</summary>
    public IEnumerable<string> Describe() =>
        _statusColumns.Concat(_yesOrNoColumns).Select(column => $"status from {Header[column].Quoted}");

    private static bool IsNamedAsStatus(Heading heading)
    {
        var words = heading.Words.Where(word => !WordsBesideStatus.Contains(word)).ToList();

        // A router lists the state of its ports under these.
        if (heading.Name is "LINK" or "PROTOCOL" or "ADMIN" or "OPER")
        {
            return true;
        }

        return words.Count > 0 && words.TrueForAll(word => StatusNames.Contains(word) || PossibleStatusNames.Contains(word));
    }

    private List<int> FindColumns(Func<Heading, bool> isWanted) =>
        [.. _links.ValueColumns.Where(column => isWanted(Header[column])).Take(MaxColumns)];

    private IEnumerable<string> DistinctTextsOf(int column) =>
        _links.Table.CellsOf(column).Select(cell => cell.Text).Where(text => !Placeholders.IsNoName(text)).Distinct();

    private bool HoldsStatuses(int column)
    {
        if (Header[column].HasAnyWord(StatusNames))
        {
            return true;
        }

        var texts = DistinctTextsOf(column).ToList();
        if (Header[column].HasAnyWord(PossibleStatusNames))
        {
            return texts.Exists(text => StatusWords.IsLive(text) is not null && StatusWords.ParseYesOrNo(text) is null);
        }

        return texts.Count > 0 && texts.TrueForAll(text => text.ToUpperInvariant() is "UP" or "DOWN");
    }

    private bool HoldsYesOrNo(int column) =>
        StatusWords.IsLiveIfYes(Header[column]) is not null
        && DistinctTextsOf(column).All(text => StatusWords.ParseYesOrNo(text) is not null);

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
        if (_liveStatuses.Contains(Heading.Normalize(text)))
        {
            return (true, null);
        }

        if (_yesOrNoColumns.Contains(column))
        {
            return (StatusWords.ParseYesOrNo(text) == StatusWords.IsLiveIfYes(Header[column]), null);
        }

        if (!_statusColumns.Contains(column))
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

        // "10G planned" is a planned link, but "10G (100G planned)" is a live one.
        var words = SpeedParser.Parse(text) is { IsLowestOfSeveral: false } reading ? reading.OtherText : text;
        if (StatusWords.SaysNotLive(words))
        {
            return (_liveStatuses.Contains(Heading.Normalize(words)), null);
        }

        return (true, "may mean that the link is not live; it is kept");
    }
}
