namespace AdmissionControl.Formats;

/// <summary>Finds the columns that may say whether a link is live.</summary>
internal sealed class StatusColumns
{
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

    public StatusColumns(LinkTable links, TableOptions options)
    {
        _links = links;
        if (links.Table.FindNamed(ColumnRole.Status, options) is { } named)
        {
            var isYesOrNo = HoldsYesOrNo(named);
            Statuses = isYesOrNo ? [] : [named];
            YesOrNo = isYesOrNo ? [named] : [];
            return;
        }

        Statuses = FindColumns(IsNamedAsStatus).FindAll(HoldsStatuses);
        YesOrNo = FindColumns(heading => StatusWords.IsLiveIfYes(heading) is not null).FindAll(HoldsYesOrNo);
        Remarks = FindColumns(heading => heading.HasAnyWord(RemarkNames) || CapacityColumns.IsNamedAsCapacity(heading));
    }

    /// <summary>The columns of words such as "active" and "planned".</summary>
    public List<int> Statuses { get; }

    /// <summary>The columns of yes and no, under a heading such as "enabled".</summary>
    public List<int> YesOrNo { get; } = [];

    /// <summary>The columns of free text, in which "planned" may stand too.</summary>
    public List<int> Remarks { get; } = [];

    private Heading[] Header => _links.Table.Header;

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
}
