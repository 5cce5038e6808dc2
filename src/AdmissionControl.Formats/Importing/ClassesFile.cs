using System.Globalization;

namespace AdmissionControl.Formats;

/// <summary>Reads the file of service classes that <c>admission import --classes</c> takes.</summary>
public static class ClassesFile
{
    /// <summary>The newest version of the format that this release reads.</summary>
    public const int Version = 1;

    public static ReadResult<List<ServiceClass>> Read(SourceFile file)
    {
        var faults = new FaultList(file.Name);
        if (Document.Parse(file, faults) is not { } document)
        {
            return faults.ToResult<List<ServiceClass>>(null);
        }

        return faults.ToResult(ReadClasses(document.Root));
    }

    private static List<ServiceClass>? ReadClasses(Field root)
    {
        var fields = FormatVersion.ReadTopLevel(root, Version, "version", "classes");
        if (fields?.Require("classes") is not { } classesField)
        {
            return null;
        }

        var entries = classesField.ReadNamedEntries("class");
        var classes = entries.ConvertAll(ReadClass);
        Shares.WarnIfPercentagesMislead(entries.Select(entry => entry.Find("share")), classes.Sum(serviceClass => serviceClass.Share));
        var prices = entries.Select(entry => entry.Find("price")).OfType<Field>();
        if (prices.Where(price => FindCurrency(price).Length > 0).DistinctBy(FindCurrency).Take(2).ToList() is [var first, var other])
        {
            other.AddError(
                $"this price is in {FindCurrency(other)}, and that on line {first.Line} in {FindCurrency(first)}; use one currency");
        }

        if (!root.Faults.HasErrors && classes.Sum(serviceClass => serviceClass.Share) == 0)
        {
            classesField.AddError("some class needs a share above 0");
        }

        return classes;
    }

    private static ServiceClass ReadClass(Field entry)
    {
        var fields = entry.ReadFields("bandwidth", "holdingTime", "price", "share");
        var (bandwidth, unit) = ReadBandwidth(fields?.Require("bandwidth"));
        var holdingSeconds = fields?.Require("holdingTime")?.ReadSeconds() ?? 1;
        var price = ReadPrice(fields?.Require("price")) ?? 0;
        var share = fields?.Optional("share")?.ReadShare() ?? 1;
        return new ServiceClass(entry.Name, bandwidth, holdingSeconds, price, share) { Unit = unit };
    }

    /// <summary>Returns the sign of a price such as $0.10, or an empty string.</summary>
    private static string FindCurrency(Field price) =>
        string.Concat((price.Text ?? "").Where(character => char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol).Take(1));

    private static double? ReadPrice(Field? field)
    {
        if (field is null || FindCurrency(field) is not [var sign])
        {
            return field?.ReadAmount();
        }

        return Numbers.ParseAmount(field.Text!.Trim(sign).Trim()) ?? field.ReadAmount();
    }

    /// <summary>Reads a whole number of units, or a speed, which is given in the largest usual unit that it is a whole number of.</summary>
    private static (long Bandwidth, ModelUnit? Unit) ReadBandwidth(Field? field)
    {
        if (Numbers.ParseDecimal(field?.Text) is > 0 and { } bare && !decimal.IsInteger(bare))
        {
            field!.AddError($"expected a whole number, but found {bare}; give it a unit, as in {bare} Mbps");
            return (1, null);
        }

        if (SpeedParser.Parse(field?.Text ?? "") is not { } speed)
        {
            return (field?.ReadInteger(min: 1) ?? 1, null);
        }

        var megabits = speed.BitsPerSecond / SpeedUnit.BitsPerMegabit;
        var unit = ModelUnit.Usual.FirstOrDefault(unit => megabits <= Amount.MaxValue && unit.Divides(megabits));
        if (unit is null || megabits == 0 || megabits * unit.PerMegabit > long.MaxValue)
        {
            field!.AddError(
                $"expected a whole number of bit/s, from 1 bit/s to 1e18 Mbit/s, but found {SafeText.Quote(field.Text!)}");
            return (1, null);
        }

        field!.WarnIfMisleading($"{megabits:G29} Mbit/s");
        var doubts = new SpeedDoubts().Describe(new Amount(megabits, HasUnit: true) { Reading = speed }).ToList();
        if (doubts.Count == 0 && !speed.IsExact)
        {
            doubts.Add($"is read as {megabits:G29} Mbit/s");
        }

        foreach (var doubt in doubts)
        {
            field.AddWarning($"{SafeText.Quote(field.Text!)} {doubt}");
        }

        return ((long)(megabits * unit.PerMegabit), unit);
    }
}
