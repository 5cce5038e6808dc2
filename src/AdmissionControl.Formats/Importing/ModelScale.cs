namespace AdmissionControl.Formats;

/// <summary>
/// Chooses the unit of an imported model, converts capacities and classes to it, and reports all that it rounds or assumes.
/// </summary>
internal sealed class ModelScale
{
    // In Mbit/s this is 10 Tbit/s, which few links have. In bit/s it is 10 Mbit/s, which most exceed.
    private const decimal ImplausibleMegabits = 10_000_000;

    private readonly ImportOptions _options;
    private readonly FaultList _faults;
    private readonly ImportNotes _notes;
    private readonly List<(string Text, int Line, bool IsLarge)> _rounded = [];

    public ModelScale(List<ResolvedLink> links, Network network, ImportOptions options, FaultList faults, ImportNotes notes)
    {
        _options = options;
        _faults = faults;
        _notes = notes;

        // One stated unit anywhere makes every bare number Mbit/s.
        var isStated = links.Exists(item => item.Link.Capacity is { HasUnit: true })
            || options.Capacity is { HasUnit: true }
            || network.Demands.Exists(demand => demand.Traffic.HasUnit);
        Unit = ChooseUnit(links, isStated);
        WarnOfBareCapacities(links, isStated);
    }

    /// <summary>Null if nothing states a unit, so that numbers are taken as they are.</summary>
    public ModelUnit? Unit { get; }

    /// <summary>What a number in Mbit/s, or with no unit, is multiplied by.</summary>
    public decimal Factor => Unit?.PerMegabit ?? 1;

    public string UnitName => Unit?.Name ?? "units as given";

    /// <summary>Adds up the capacities of parallel links, and rounds the sum down to whole units.</summary>
    /// <param name="name">What the report calls the link.</param>
    public long ToWholeUnits(IReadOnlyList<ResolvedLink> links, string name)
    {
        var exact = links.Sum(item => Math.Min(item.GetCapacity(_options) * Factor, long.MaxValue + 1m));
        if (exact > long.MaxValue)
        {
            _faults.AddErrorOnce(
                links[0].Link.Line, key: "", $"the capacity of {SafeText.Shorten(name)} passes the limit of {long.MaxValue} {UnitName}");
            return long.MaxValue;
        }

        var whole = decimal.Floor(exact);
        if (whole != exact)
        {
            var isLarge = Unit is null || exact - whole > ModelUnit.MaxShareLost * exact;
            _rounded.Add(($"{name} from {exact:G29} to {whole}", links[0].Link.Line, isLarge));
        }

        return (long)whole;
    }

    /// <summary>Notes every capacity that was rounded, and warns of those that lost much or have no unit to say how much.</summary>
    public void ReportRounding()
    {
        var rounded = _rounded.DistinctBy(item => item.Text).ToList();
        _notes.AddList($"Rounded capacities down to whole {Unit?.Name ?? "numbers"}", rounded.Select(item => item.Text));
        if (rounded.FindAll(item => item.IsLarge) is [var first, ..] large)
        {
            var advice = Unit is null ? $"give their unit with {ColumnRole.Capacity.UnitFlag}" : "choose a smaller --model-unit";
            var list = ImportNotes.FormatList(large.Select(item => item.Text));
            _faults.AddWarning(
                first.Line, key: "", $"capacities are whole numbers, so these are rounded down: {list}; to keep them, {advice}");
        }
    }

    /// <summary>
    /// Returns the user's classes in the model's unit, or null if none were given. One that is not whole in it is an error.
    /// </summary>
    public List<ServiceClass>? ConvertClasses() => _options.Classes?.Select(ConvertClass).ToList();

    private ServiceClass ConvertClass(ServiceClass serviceClass)
    {
        var units = serviceClass.Megabits * Factor;
        if (!decimal.IsInteger(units) || units > long.MaxValue)
        {
            var name = SafeText.Quote(serviceClass.Name);
            _faults.AddFileError(
                $"--classes: {name} is {units:G29} {UnitName}, which is no whole number of 64 bits; choose another --model-unit");
            return serviceClass;
        }

        return serviceClass with { Bandwidth = (long)units, Unit = Unit };
    }

    private ModelUnit? ChooseUnit(List<ResolvedLink> links, bool isStated)
    {
        var classes = _options.Classes ?? [];
        if (_options.ModelUnit is { } chosen)
        {
            if (!isStated)
            {
                _faults.AddFileError(
                    $"--model-unit: the capacities state no unit to convert from; give it with {ColumnRole.Capacity.UnitFlag}");
            }

            return chosen;
        }

        // Numbers that may be in any unit are left as they are, unless a class cannot be.
        if (!isStated && classes.All(item => ModelUnit.Megabits.Divides(item.Megabits)))
        {
            return null;
        }

        var capacities = links.Select(item => item.GetCapacity(_options)).Distinct().ToList();
        var unit = ModelUnit.Usual.FirstOrDefault(
            unit => capacities.TrueForAll(unit.Keeps) && classes.All(item => unit.Divides(item.Megabits)), ModelUnit.Usual[^1]);
        if (unit != ModelUnit.Megabits)
        {
            var cause = classes.FirstOrDefault(item => !ModelUnit.Megabits.Divides(item.Megabits)) is { } small
                ? $"the class {SafeText.Quote(small.Name)} is {small.Megabits:G29} Mbit/s"
                : $"a link has {capacities.Where(capacity => !ModelUnit.Megabits.Keeps(capacity)).Min():G29} Mbit/s";
            _notes.Add($"Chose {unit.Name} as the unit of the model and its requests, because {cause}; --model-unit chooses another");
        }

        return unit;
    }

    private void WarnOfBareCapacities(List<ResolvedLink> links, bool isStated)
    {
        var bare = links.Select(item => item.Link).Where(link => link.Capacity is { HasUnit: false });
        if (bare.MaxBy(link => link.Capacity!.Value) is not { Capacity.Value: var largest } link)
        {
            return;
        }

        var advice = $"give their unit with {ColumnRole.Capacity.UnitFlag}";
        if (!isStated && _options.Classes?.FirstOrDefault(item => item.Unit is not null) is { } withUnit)
        {
            var mismatch = $"the class {SafeText.Quote(withUnit.Name)} has a unit and the links have none";
            _faults.AddWarning(link.Line, key: "", $"{mismatch}, so their capacities, up to {largest:G29}, are taken as Mbit/s; {advice}");
        }
        else if (isStated && largest >= ImplausibleMegabits)
        {
            _faults.AddWarning(link.Line, key: "", $"capacities with no unit are taken as Mbit/s, but {largest:G29} is too many; {advice}");
        }
    }
}
