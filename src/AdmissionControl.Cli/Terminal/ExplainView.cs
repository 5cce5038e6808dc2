using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using Candidate = Admission.V1.Candidate;
using Verdict = Admission.V1.Verdict;

namespace AdmissionControl.Cli;

/// <summary>Formats a server's explanation of a decision: the outcome, and then a table with the verdict on each pattern.</summary>
internal static class ExplainView
{
    private const int MaxReservationsShown = 3;
    private const int IndexDigits = 4;

    public static List<string> Format(ExplainResponse response, AmountFormat amounts)
    {
        List<string[]> rows = [["rank", "pattern", "index", "leases", "verdict"]];
        rows.AddRange(SelectOnePerPattern(response.Candidates).Select(candidate => CreateRow(candidate, amounts)));

        return
        [
            SafeText.Escape($"Plan version {response.PlanVersion} would {DescribeOutcome(response)}"),
            "",
            .. Table.Format(rows, leftAligned: [1, 4]),
        ];
    }

    private static string DescribeOutcome(ExplainResponse response)
    {
        if (response.Reason == Reason.Admitted)
        {
            return $"admit it on {response.Pattern}";
        }

        return $"block it: {TextFormat.Describe(response.Reason)}";
    }

    /// <summary>A pattern may have dozens of entries in the ranking, so only one of each is shown. Unranked patterns come last.</summary>
    private static IEnumerable<Candidate> SelectOnePerPattern(IEnumerable<Candidate> candidates) => candidates
        .GroupBy(candidate => candidate.Pattern)
        .Select(SelectMostRelevant)
        .OrderBy(candidate => candidate.Rank == 0)
        .ThenBy(candidate => candidate.Rank);

    /// <summary>Selects the first of a pattern's entries that fits, or else the one that is nearest to fitting.</summary>
    private static Candidate SelectMostRelevant(IEnumerable<Candidate> entries)
    {
        var fitting = entries.FirstOrDefault(entry => entry.Verdict is Verdict.Chosen or Verdict.Outranked);
        if (fitting is not null)
        {
            return fitting;
        }

        return entries
            .OrderBy(entry => entry.Verdict == Verdict.OutsideStates)
            .ThenBy(entry => entry.Verdict == Verdict.BelowBlock)
            .ThenBy(entry => entry.Headroom)
            .First();
    }

    private static string[] CreateRow(Candidate candidate, AmountFormat amounts)
    {
        var rank = candidate.Rank > 0 ? $"{candidate.Rank}" : "";
        var index = candidate.Index is { } known ? ReadableNumber.Format(known, IndexDigits) : "";
        var verdict = DescribeVerdict(candidate, amounts.ShowingShortfall(candidate.Free, ListNeeds(candidate)));
        if (candidate.CongestionCost > 0)
        {
            verdict += $"; one more adds {ReadableNumber.Format(candidate.CongestionCost)} a second in congestion";
        }

        return [rank, candidate.Pattern, index, $"{candidate.LiveLeases:N0}", verdict];
    }

    /// <summary>Lists the amounts that the verdict sets against what is free.</summary>
    private static decimal[] ListNeeds(Candidate candidate) => candidate.Verdict switch
    {
        Verdict.Headroom => [candidate.Units, candidate.Headroom],
        Verdict.Reserved => [candidate.Units, .. candidate.ReservedFor.Values],
        _ => [candidate.Units],
    };

    private static string DescribeVerdict(Candidate candidate, AmountFormat amounts) => candidate.Verdict switch
    {
        Verdict.Chosen => "chosen",
        Verdict.Outranked => "fits, but is outranked",
        Verdict.Full => $"full: {DescribeFree(candidate, amounts)}",
        Verdict.Headroom => $"headroom: {DescribeFree(candidate, amounts)} and must leave {amounts.Format(candidate.Headroom)}",
        Verdict.Reserved => $"reserved: {DescribeFree(candidate, amounts)}, and higher entries keep {DescribeKept(candidate, amounts)}",
        Verdict.OutsideStates => "not at this number of leases",
        Verdict.BelowBlock => "ranked below the block",
        _ => "not ranked",
    };

    private static string DescribeFree(Candidate candidate, AmountFormat amounts)
    {
        if (candidate.Free < 0)
        {
            return $"{candidate.Pool} is {amounts.Format(-candidate.Free)} over its capacity";
        }

        return $"{candidate.Pool} has {amounts.Format(candidate.Free)} free, it needs {amounts.Format(candidate.Units)}";
    }

    private static string DescribeKept(Candidate candidate, AmountFormat amounts)
    {
        var shown = candidate.ReservedFor.Take(MaxReservationsShown);
        var text = string.Join(", ", shown.Select(reservation => $"{amounts.Format(reservation.Value)} for {reservation.Key}"));

        var hiddenCount = candidate.ReservedFor.Count - MaxReservationsShown;
        if (hiddenCount > 0)
        {
            text += $" and more for {hiddenCount} others";
        }

        return text;
    }
}
