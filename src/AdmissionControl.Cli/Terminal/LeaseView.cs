using Admission.V1;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Formats lists and counts of live leases, and the events of a watch.</summary>
internal static class LeaseView
{
    /// <summary>Gives a table of the leases by their ends and one of the leases of request types, if there are any of each.</summary>
    public static IEnumerable<string> FormatTable(IReadOnlyCollection<ActiveLease> leases, AmountFormat amounts)
    {
        if (leases.Count == 0)
        {
            return ["No leases."];
        }

        var routed = leases.Where(lease => lease.Source.Length > 0).ToList();
        var typed = leases.Where(lease => lease.Source.Length == 0).ToList();
        if (routed.Count == 0)
        {
            return FormatTyped(typed);
        }

        if (typed.Count == 0)
        {
            return FormatRouted(routed, amounts);
        }

        return [.. FormatRouted(routed, amounts), "", .. FormatTyped(typed)];
    }

    public static IEnumerable<string> FormatCounts(Dictionary<string, int> leasesByDomain)
    {
        foreach (var (domain, count) in leasesByDomain)
        {
            yield return $"{domain}: {TextFormat.Count(count, "live lease")}";
        }
    }

    /// <summary>Gives one line for an event. The label comes last, because it may hold any text.</summary>
    /// <param name="time">When the event was received, since it carries no time of its own.</param>
    public static string FormatEvent(LeaseEvent leaseEvent, DateTimeOffset time)
    {
        var kind = leaseEvent.Kind.ToString().ToLowerInvariant();
        List<string> parts = [$"{time:u}", $"{kind,-7}", leaseEvent.LeaseId, $"revision {leaseEvent.Revision}"];
        if (leaseEvent.DownLinks.Count > 0)
        {
            parts.Add($"down {string.Join(", ", leaseEvent.DownLinks)}");
        }

        if (leaseEvent.Holder.Length > 0)
        {
            parts.Add($"holder {leaseEvent.Holder}");
        }

        if (leaseEvent.Label.Length > 0)
        {
            parts.Add($"label {leaseEvent.Label}");
        }

        return SafeText.Escape(string.Join("  ", parts));
    }

    private static IEnumerable<string> FormatRouted(List<ActiveLease> leases, AmountFormat amounts)
    {
        Column[] columns =
        [
            new("lease", lease => lease.LeaseId),
            new("from", lease => lease.Source),
            new("to", lease => lease.Target),
            new("bandwidth", lease => amounts.Format(lease.Bandwidth)) { IsNumber = true },
            new("class", lease => lease.ServiceClass),
            new("path", lease => PathText.Nodes(lease.Hops)),
            new("expires", FormatExpiry),
            new("label", lease => lease.Label),
            .. CreateOptionalColumns(),
        ];
        return FormatColumns(columns, leases);
    }

    private static IEnumerable<string> FormatTyped(List<ActiveLease> leases)
    {
        Column[] columns =
        [
            new("lease", lease => lease.LeaseId),
            new("request type", lease => lease.RequestType),
            new("pattern", lease => lease.Pattern),
            new("expires", FormatExpiry),
            new("label", lease => lease.Label) { IsShownIf = lease => lease.Label.Length > 0 },
            .. CreateOptionalColumns(),
        ];
        return FormatColumns(columns, leases);
    }

    private static Column[] CreateOptionalColumns() =>
    [
        new("holder", lease => lease.Holder) { IsShownIf = lease => lease.Holder.Length > 0 },
        new("revision", lease => $"{lease.Revision}") { IsNumber = true, IsShownIf = lease => lease.Revision > 1 },
        new("notes", FormatNotes) { IsShownIf = lease => FormatNotes(lease).Length > 0 },
    ];

    private static IEnumerable<string> FormatColumns(Column[] columns, List<ActiveLease> leases)
    {
        var shown = Array.FindAll(columns, column => leases.Exists(column.IsShownIf));
        List<string[]> rows = [Array.ConvertAll(shown, column => column.Heading)];
        foreach (var lease in leases)
        {
            rows.Add(Array.ConvertAll(shown, column => column.GetCell(lease)));
        }

        var textColumns = Enumerable.Range(0, shown.Length).Where(index => !shown[index].IsNumber);
        return Table.Format(rows, leftAligned: [.. textColumns]);
    }

    private static string FormatNotes(ActiveLease lease)
    {
        List<string> notes = [];
        if (lease.Broken)
        {
            notes.Add("broken");
        }

        if (lease.ReturnHops.Count > 0)
        {
            notes.Add("bidirectional");
        }

        if (lease.BackupHops.Count > 0)
        {
            notes.Add($"backup {PathText.Nodes(lease.BackupHops)}");
        }

        if (lease.OldHops.Count > 0)
        {
            notes.Add($"old path {PathText.Nodes(lease.OldHops)}");
        }

        return string.Join(", ", notes);
    }

    private static string FormatExpiry(ActiveLease lease) => $"{lease.ExpireTime.ToDateTime():u}";

    private sealed record Column(string Heading, Func<ActiveLease, string> GetCell)
    {
        public bool IsNumber { get; init; }

        /// <summary>The column is left out unless this holds for some lease, so that a plain list stays narrow.</summary>
        public Predicate<ActiveLease> IsShownIf { get; init; } = _ => true;
    }
}
