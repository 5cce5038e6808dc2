namespace AdmissionControl.Formats;

/// <summary>Reads the file of service classes that <c>admission import --classes</c> takes.</summary>
public static class ClassesFile
{
    /// <summary>The newest version of the format that this release reads.</summary>
    public const int Version = 1;

    // Converting a speed to Mbit/s can leave a rounding error, which is ignored beyond this many decimals.
    private const int BandwidthDecimals = 6;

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

        var classes = classesField.ReadNamedEntries("class").ConvertAll(ReadClass);
        if (!root.Faults.HasErrors && classes.Sum(serviceClass => serviceClass.Share) == 0)
        {
            classesField.AddError("some class needs a share above 0");
        }

        return classes;
    }

    private static ServiceClass ReadClass(Field entry)
    {
        var fields = entry.ReadFields("bandwidth", "holdingTime", "price", "share");
        var bandwidth = ReadBandwidth(fields?.Require("bandwidth")) ?? 1;
        var holdingSeconds = fields?.Require("holdingTime")?.ReadSeconds() ?? 1;
        var price = fields?.Require("price")?.ReadAmount() ?? 0;
        var share = fields?.Optional("share")?.ReadAmount() ?? 1;
        return new ServiceClass(entry.Name, bandwidth, holdingSeconds, price, share);
    }

    /// <summary>Reads a whole number of units, or a speed that is a whole number of Mbit/s.</summary>
    private static long? ReadBandwidth(Field? field)
    {
        if (field is null)
        {
            return null;
        }

        if (Speed.Parse(field.Text ?? "") is { HasUnit: true, Value: >= 1 } speed)
        {
            var isWhole = double.IsInteger(Math.Round(speed.Value, BandwidthDecimals));
            if (isWhole)
            {
                return (long)Math.Round(speed.Value);
            }
        }

        return field.ReadInteger(min: 1);
    }
}
