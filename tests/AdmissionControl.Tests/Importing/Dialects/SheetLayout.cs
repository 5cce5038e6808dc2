namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Lays out a list around a column of speeds: its titles, its header, its units, and its columns in a random order.</summary>
internal sealed class SheetLayout
{
    private readonly SpeedColumn _speeds;
    private readonly int[] _order;

    /// <param name="headings">The heading of the speeds, and then those of the other columns.</param>
    public SheetLayout(Random random, SpeedColumn speeds, params string[] headings)
    {
        _speeds = speeds;
        var unitHeading = random.Pick("Unit", "units", "UoM", $"{headings[0]} unit");
        string[] header = [speeds.WriteHeading(headings[0]), .. ListUnitCell(unitHeading), .. headings[1..]];
        _order = random.Shuffled(Enumerable.Range(0, header.Length));
        if (speeds.Place == UnitPlace.Title || random.OneIn(3))
        {
            Rows.Add([speeds.WriteTitle()]);
            Rows.AddRange(Enumerable.Repeat<object?[]>([], random.Next(2)));
        }

        AddInOrder(header);
        if (speeds.Place == UnitPlace.RowOfUnits)
        {
            AddInOrder([speeds.WriteUnit()]);
        }
    }

    public List<object?[]> Rows { get; } = [];

    /// <param name="isRead">False for a row that is to be left out.</param>
    /// <param name="others">The cells of the other columns, in the order of their headings.</param>
    public void Add(decimal bitsPerSecond, bool isRead, params object?[] others)
    {
        var (speed, unit) = _speeds.Write(bitsPerSecond, isRead);
        AddInOrder([speed, .. ListUnitCell(unit), .. others]);
    }

    private string[] ListUnitCell(string text) => _speeds.Place == UnitPlace.UnitColumn ? [text] : [];

    private void AddInOrder(object?[] cells) => Rows.Add([.. _order.Select(cells.ElementAtOrDefault)]);
}
