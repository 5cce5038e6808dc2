using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Writes a column of speeds in a random dialect, and works out whether its own values settle its decimal mark.</summary>
internal sealed class SpeedColumn(Random random, bool isWorkbook, UnitPlace place)
{
    private readonly NumberStyle _style = NumberStyle.Draw(random);
    private readonly WrittenUnit _unit = WrittenUnit.Draw(random);
    private readonly bool _storesNumbers = isWorkbook && !random.OneIn(3);

    // The numbers of the rows that are to be read, as far as they are written as text.
    private readonly List<string> _numbers = [];

    public UnitPlace Place => place;

    public char DecimalMark => _style.DecimalMark;

    /// <summary>The numbers that only the user can settle. There are none if some value of the column shows its mark.</summary>
    public List<string> UnsettledNumbers => _numbers.Exists(NumberStyle.ShowsMark) ? [] : _numbers.FindAll(NumberStyle.IsAmbiguous);

    public bool IsSettledByOtherValue => _numbers.Exists(NumberStyle.ShowsMark) && _numbers.Exists(NumberStyle.IsAmbiguous);

    /// <summary>The cell of this column in a row of units.</summary>
    public string WriteUnit() => random.Pick(_unit.Text, $"({_unit.Text})", $"[{_unit.Text}]");

    public string WriteHeading(string name)
    {
        if (place != UnitPlace.Heading)
        {
            return name;
        }

        return random.Pick($"{name} ({_unit.Text})", $"{name} [{_unit.Text}]", $"{name} in {_unit.Text}", $"{name}_{_unit.Text}");
    }

    /// <summary>Returns a title for the table, which states the unit if that is its place.</summary>
    public string WriteTitle()
    {
        if (place != UnitPlace.Title)
        {
            return random.Pick("Backbone inventory", "Export of 2030-01-31", "# written by the NOC", "100G core ring");
        }

        return random.Pick($"All figures in {_unit.Text}", $"Backbone 2030 ({_unit.Text})", $"# unit: {_unit.Text}");
    }

    /// <summary>Returns the cell of a speed, and that of its unit in a column of units.</summary>
    /// <param name="isRead">False for a row that is to be left out. Such a row settles nothing.</param>
    public (object Speed, string Unit) Write(decimal bitsPerSecond, bool isRead = true)
    {
        var unit = place is UnitPlace.Cell or UnitPlace.UnitColumn ? WrittenUnit.Draw(random) : _unit;
        var number = bitsPerSecond / unit.BitsPerSecond;
        if (_storesNumbers)
        {
            object cell = place == UnitPlace.Cell ? new Workbooks.Formatted((double)number, $"0.0 \"{unit.Text}\"") : (double)number;
            return (cell, unit.Text);
        }

        var text = _style.Write(number);
        if (isRead)
        {
            _numbers.Add(text);
        }

        return (place == UnitPlace.Cell ? text + random.Pick(" ", "", "\u00a0") + unit.Text : text, unit.Text);
    }

    /// <summary>Returns the flags that the column needs, other than the decimal mark.</summary>
    public TableOptions CreateOptions(ColumnRole role)
    {
        if (place != UnitPlace.Flag)
        {
            return TableOptions.None;
        }

        return new TableOptions { Units = new Dictionary<ColumnRole, string> { [role] = _unit.Text } };
    }
}
