namespace AdmissionControl.Formats;

/// <summary>Settles what the mark means in the numbers of one column that do not show it themselves, such as 10.000 and 2,488.</summary>
/// <remarks>
/// Only the column's own values count, and then the user's flag. Another column proves nothing: its commas may separate a list of VLANs.
/// </remarks>
internal sealed class DecimalMarks
{
    public const string Flag = "--decimal-mark";

    private readonly IEnumerable<Cell> _cells;
    private readonly char? _chosenMark;
    private readonly Lazy<Decision> _decision;

    /// <param name="cells">The column's cells. They are enumerated only if some number is ambiguous.</param>
    public DecimalMarks(IEnumerable<Cell> cells, TableOptions options)
    {
        _cells = cells.Where(cell => !cell.IsNumber);
        _chosenMark = options.DecimalMark;
        _decision = new Lazy<Decision>(Decide);
    }

    /// <summary>The mark to take for the decimal one if nothing settles it. If this is null, such a number is refused.</summary>
    public char? AssumedMark { get; init; }

    /// <summary>Tells whether a number, once it is rewritten, is the speed of a well-known line. It is set for capacities.</summary>
    public Func<Cell, bool>? IsLineRate { get; init; }

    /// <summary>Returns the text with a decimal point and no other marks, or null if nothing settles what its mark means.</summary>
    public string? Normalize(Cell cell)
    {
        if (cell.IsNumber)
        {
            return cell.Text;
        }

        if (NumberMarks.FindAmbiguousMark(cell.Text) is not { } mark)
        {
            return NumberMarks.Normalize(cell.Text, decimalMark: '.');
        }

        var (decimalMark, _, isAssumed) = _decision.Value;
        if (decimalMark is null || (isAssumed && mark != decimalMark))
        {
            return null;
        }

        return NumberMarks.Normalize(cell.Text, decimalMark.Value);
    }

    /// <summary>Says why <see cref="Normalize"/> returned null, and what settles it.</summary>
    public string DescribeDoubt(Cell cell)
    {
        var text = SafeText.Quote(cell.Text);
        if (_chosenMark is not null)
        {
            return $"{text} cannot be read by {Flag} {NameOf(_chosenMark.Value)}, because {_decision.Value.Reason}; write both alike";
        }

        return $"{text} may have a decimal mark or a mark between thousands, and its column does not show which; {DescribeChoices(cell)}";
    }

    /// <summary>Says how the column's ambiguous numbers were read, if it has any. An assumption that looks wrong is a warning.</summary>
    /// <param name="notes">Null if there is no report.</param>
    public void Report(string heading, FaultList faults, ImportNotes? notes)
    {
        if (!_decision.IsValueCreated || _decision.Value is not { Mark: not null } decision)
        {
            return;
        }

        var ambiguous = _cells.Where(cell => NumberMarks.IsAmbiguous(cell.Text) && Normalize(cell) is not null);
        var examples = decision.Mark == AssumedMark ? ambiguous.Where(cell => NumberMarks.LooksGrouped(cell.Text)) : ambiguous;
        foreach (var cell in examples.Take(1))
        {
            var reading = $"{SafeText.Quote(cell.Text)} as {ShowAs(cell, decision.Mark.Value)}";
            if (decision.IsAssumed)
            {
                var advice = $"if its mark is between thousands, give {Flag} {NameOf(OtherThan(decision.Mark.Value))}";
                faults.AddWarning(cell.Line, SafeText.Shorten(heading), $"read {reading}; {advice}");
            }
            else
            {
                notes?.Add(
                    $"Read a decimal {NameOf(decision.Mark.Value)} under {SafeText.Quote(heading)}, and so {reading}: {decision.Reason}");
            }
        }
    }

    private static string NameOf(char mark) => mark == '.' ? "point" : "comma";

    private static char OtherThan(char mark) => mark == '.' ? ',' : '.';

    /// <summary>Shows a reading in a form that leaves no doubt: 10.000 with a decimal point is shown as 10.</summary>
    private static string ShowAs(Cell cell, char decimalMark)
    {
        var text = NumberMarks.Normalize(cell.Text, decimalMark);
        var digitCount = text.TakeWhile(character => char.IsAsciiDigit(character) || character == '.').Count();
        if (Numbers.ParseDecimal(text.AsSpan(0, digitCount)) is not { } number)
        {
            return SafeText.Quote(text);
        }

        return SafeText.Shorten($"{number:0.###}{text[digitCount..]}");
    }

    private static string DescribeChoices(Cell cell) =>
        $"give {Flag} point for {ShowAs(cell, '.')}, or {Flag} comma for {ShowAs(cell, ',')}";

    private Decision Decide()
    {
        var witnesses = FindWitnesses();
        if (_chosenMark is { } chosen)
        {
            if (witnesses.Count == 1 && witnesses.TryGetValue(OtherThan(chosen), out var contrary))
            {
                return new Decision(Mark: null, $"{SafeText.Quote(contrary.Text)} on line {contrary.Line} has the other mark");
            }

            return new Decision(chosen, $"{Flag} says so");
        }

        if (witnesses.Count == 1)
        {
            var (mark, witness) = witnesses.Single();
            return new Decision(mark, $"{SafeText.Quote(witness.Text)} on line {witness.Line} shows it");
        }

        if (witnesses.Count > 1)
        {
            return new Decision(Mark: null, Reason: "");
        }

        if (FindMarkThatGivesLineRates() is { } lineRateMark)
        {
            return new Decision(lineRateMark, "only that gives the speeds of SONET, SDH or PDH lines");
        }

        return new Decision(AssumedMark, Reason: "", IsAssumed: true);
    }

    /// <summary>Returns the first cell that shows each decimal mark.</summary>
    private Dictionary<char, Cell> FindWitnesses()
    {
        Dictionary<char, Cell> witnesses = [];
        foreach (var cell in _cells)
        {
            if (NumberMarks.FindDecimalMark(cell.Text) is { } mark)
            {
                witnesses.TryAdd(mark, cell);
            }
        }

        return witnesses;
    }

    /// <summary>Nobody has a link of 1,544 Mbit/s or 2,488 Gbit/s, but 1.544 Mbit/s is a T1 and 2.488 Gbit/s an OC-48.</summary>
    private char? FindMarkThatGivesLineRates()
    {
        if (IsLineRate is null)
        {
            return null;
        }

        var ambiguous = _cells.Where(cell => NumberMarks.IsAmbiguous(cell.Text));
        var marks = ".,".Where(mark => ambiguous.All(cell => IsLineRate(cell with { Text = NumberMarks.Normalize(cell.Text, mark) })));
        return marks.ToList() is [var only] ? only : null;
    }

    /// <param name="Mark">The decimal mark, or null if it is not known.</param>
    private sealed record Decision(char? Mark, string Reason, bool IsAssumed = false);
}
