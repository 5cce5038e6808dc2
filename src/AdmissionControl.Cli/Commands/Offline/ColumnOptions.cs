using System.CommandLine;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>The flags that name the sheet, the columns and the units of one file, for when its own words are not understood.</summary>
internal sealed class ColumnOptions
{
    private readonly string _file;
    private readonly Option<string?> _sheet;
    private readonly Dictionary<ColumnRole, Option<string?>> _columns = [];
    private readonly Dictionary<ColumnRole, Option<string?>> _units = [];
    private readonly List<Option> _all = [];

    /// <param name="file">What help calls the file, such as "NETWORK".</param>
    /// <param name="roles">What its columns may hold.</param>
    public ColumnOptions(string file, string sheetFlag, params ColumnRole[] roles)
    {
        _file = file;
        _sheet = Options.Name(sheetFlag, "NAME", $"The sheet of {file}, if that is a workbook and several could be meant.");
        _all.Add(_sheet);
        foreach (var role in roles)
        {
            _columns[role] = Options.Name(role.ColumnFlag, "HEADING", $"The column of {file} with {role.Description}.");
            _all.Add(_columns[role]);
        }
    }

    public IReadOnlyList<Option> All => _all;

    public static Option<string?> DecimalMark() => Options.Choice(
        DecimalMarks.Flag, "What the mark is in numbers such as 10.000, where their column does not show it.", choices: ["point", "comma"]);

    public Option<string?> UnitOf(ColumnRole role) => _units[role];

    public ColumnOptions WithSpeedUnit(ColumnRole role) =>
        WithUnit(role, SpeedUnit.Expected, text => SpeedUnit.ParseChosen(text) is not null);

    public ColumnOptions WithTimeUnit(ColumnRole role) => WithUnit(role, TimeUnit.Expected, text => TimeUnit.Parse(text) is not null);

    /// <summary>Adds the flag that gives the unit of a role, and lists it after the one that names its column.</summary>
    public ColumnOptions WithUnit(ColumnRole role, string expected, Func<string, bool> isValid)
    {
        var description = $"The unit of {role.Description} in {_file}, where a value has none: {expected}.";
        _units[role] = Options.Custom(role.UnitFlag, "UNIT", description, expected, text => isValid(text) ? text : null);
        _all.Insert(_all.IndexOf(_columns[role]) + 1, _units[role]);
        return this;
    }

    /// <param name="decimalMark">The flag that <see cref="DecimalMark"/> made. One serves all the files of a command.</param>
    public TableOptions Read(ParseResult parsed, Option<string?> decimalMark) => new()
    {
        Sheet = parsed.GetValue(_sheet),
        SheetFlag = _sheet.Name,
        Columns = ReadGiven(parsed, _columns),
        Units = ReadGiven(parsed, _units),
        DecimalMark = parsed.GetValue(decimalMark) switch
        {
            "point" => '.',
            "comma" => ',',
            _ => null,
        },
    };

    private static Dictionary<ColumnRole, string> ReadGiven(ParseResult parsed, Dictionary<ColumnRole, Option<string?>> options) =>
        options
            .Where(entry => Options.IsGiven(parsed, entry.Value))
            .ToDictionary(entry => entry.Key, entry => parsed.GetValue(entry.Value)!);
}
