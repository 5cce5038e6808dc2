using Admission.V1;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Formats a server's explanation of a decision: the outcome, and then a table with the verdict on each pattern.</summary>
internal static class ExplainView
{
    private const int MaxReservationsShown = 3;

    public static List<string> Format(ExplainResponse response)
    {
        List<string[]> rows = [["rank", "pattern", "index", "leases", "verdict"]];
        rows.AddRange(SelectOnePerPattern(response.Candidates).Select(CreateRow));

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

    private static string[] CreateRow(Candidate candidate)
    {
        var rank = candidate.Rank > 0 ? $"{candidate.Rank}" : "";
        var verdict = DescribeVerdict(candidate);
        if (candidate.CongestionCost > 0)
        {
            verdict += $"; one more adds {candidate.CongestionCost:G4} a second in congestion";
        }

        return [rank, candidate.Pattern, $"{candidate.Index:G4}", $"{candidate.LiveLeases}", verdict];
    }

    private static string DescribeVerdict(Candidate candidate) => candidate.Verdict switch
    {
        Verdict.Chosen => "chosen",
        Verdict.Outranked => "fits, but is outranked",
        Verdict.Full => $"full: {DescribeFreeUnits(candidate)}",
        Verdict.Headroom => $"headroom: {DescribeFreeUnits(candidate)} and must leave {candidate.Headroom}",
        Verdict.Reserved => $"reserved: {DescribeFreeUnits(candidate)}, and higher entries keep {DescribeReservations(candidate)}",
        Verdict.OutsideStates => "not at this number of leases",
        Verdict.BelowBlock => "ranked below the block",
        _ => "not ranked",
    };

    private static string DescribeFreeUnits(Candidate candidate)
    {
        if (candidate.Free < 0)
        {
            return $"{candidate.Pool} is {-candidate.Free} over its capacity";
        }

        return $"{candidate.Pool} has {candidate.Free} free, it needs {candidate.Units}";
    }

    private static string DescribeReservations(Candidate candidate)
    {
        var shown = candidate.ReservedFor.Take(MaxReservationsShown);
        var text = string.Join(", ", shown.Select(reservation => $"{reservation.Value} for {reservation.Key}"));

        var hiddenCount = candidate.ReservedFor.Count - MaxReservationsShown;
        if (hiddenCount > 0)
        {
            text += $" and more for {hiddenCount} others";
        }

        return text;
    }
}
