namespace AdmissionControl.Formats;

/// <summary>
/// Makes a site or a link from its named values. Tools name the same value differently, and this class lists all the names that are
/// recognized. Where there are several, the first in the list is preferred.
/// </summary>
internal sealed class ElementAttributes
{
    // The Internet Topology Zoo gives this one in bit/s.
    private const string RawSpeedName = "LINKSPEEDRAW";

    private static readonly string[] CapacityNames =
    [
        RawSpeedName, "CAPACITY", "BANDWIDTH", "SPEED", "LINKCAPACITY", "LINKBANDWIDTH", "BW", "CAP", "RATE", "BITRATE",
        Heading.UnitOnly, "LINKSPEED",
    ];

    private static readonly string[] TextsForNoValue = ["", "-", "?", "NA", "N/A", "NAN", "NONE", "NULL", "UNKNOWN"];

    private readonly int _line;
    private readonly FaultList _faults;
    private readonly CsvNumberFormat? _numberFormat;
    private readonly List<NamedValue> _values = [];

    /// <param name="numberFormat">How numbers are written, if the values come from a CSV file.</param>
    public ElementAttributes(
        int line,
        IEnumerable<(string Name, string? Text)> values,
        FaultList faults,
        CsvNumberFormat? numberFormat = null)
    {
        _line = line;
        _faults = faults;
        _numberFormat = numberFormat;
        foreach (var (name, text) in values)
        {
            var trimmed = text?.Trim() ?? "";
            if (!TextsForNoValue.Contains(trimmed.ToUpperInvariant()))
            {
                _values.Add(new NamedValue(name, Heading.Parse(name), trimmed));
            }
        }
    }

    /// <summary>Takes the attributes from the children of a GML or JSON element.</summary>
    /// <param name="extra">Another element whose children count too, after the element's own.</param>
    public static ElementAttributes FromChildren(Field element, Field? extra = null)
    {
        var children = element.Children.Concat(extra?.Children ?? []);
        return new ElementAttributes(element.Line, children.Select(child => (child.Name, child.Text)), element.Faults);
    }

    public Site ReadSite(string id)
    {
        var longitude = FindText("LONGITUDE", "LON", "LNG");
        var latitude = FindText("LATITUDE", "LAT");
        var site = new Site(
            _line,
            id,
            Label: FindText("LABEL", "NAME"),
            X: Numbers.Parse(longitude ?? FindText("X")),
            Y: Numbers.Parse(latitude ?? FindText("Y")),
            IsJunction: FindText("HYPEREDGE") == "1");
        if (longitude is null || latitude is null)
        {
            return site;
        }

        return site with { CoordinateKind = CoordinateKind.Degrees };
    }

    public Link ReadLink(string from, string to) => new(_line, from, to)
    {
        Capacity = ReadCapacity(),
        Metric = FindLength("METRIC", "IGPMETRIC", "WEIGHT", "COST"),
        Distance = FindLength("DISTANCE", "DIST", "LENGTH", "KM", "DISTANCEKM", "LENGTHKM"),
        Latency = FindLatency(),
    };

    /// <summary>Reads an edge of a graph format, which names its ends under <c>source</c> and <c>target</c>.</summary>
    public Link ReadEdge(Field edge, bool isDirected)
    {
        var source = edge.ReadRequiredText("source");
        var target = edge.ReadRequiredText("target");
        return ReadLink(source, target) with { IsOneWay = isDirected };
    }

    private Speed? ReadCapacity()
    {
        if (Find(CapacityNames) is not { } capacity)
        {
            return FindSpeedInLabel();
        }

        var speed = Speed.Parse(NormalizeNumber(capacity.Text), FindUnit(capacity.Heading));
        if (speed is null)
        {
            var message = CsvNumberFormat.DescribeError(Speed.Expected, capacity.Text);
            _faults.AddError(_line, SafeText.Shorten(capacity.OriginalName), message);
        }

        return speed;
    }

    /// <summary>Returns the capacity's unit in Mbit/s, from its heading or else from a separate attribute.</summary>
    private double? FindUnit(Heading capacityHeading)
    {
        if (capacityHeading.Name == RawSpeedName)
        {
            return Speed.MegabitsPerBit;
        }

        if (capacityHeading.Unit is { } unit)
        {
            return unit;
        }

        if (FindText("LINKSPEEDUNITS", "UNIT", "UNITS") is { } unitName)
        {
            return Speed.Parse($"1 {unitName}")?.Value;
        }

        return null;
    }

    /// <summary>Finds a speed in a label such as "OC-192". A bare number there could mean anything, so it does not count.</summary>
    private Speed? FindSpeedInLabel()
    {
        var label = FindText("LINKLABEL", "LINKTYPE", "LABEL", "TYPE") ?? "";
        if (Speed.Parse(label) is { HasUnit: true } speed)
        {
            return speed;
        }

        return null;
    }

    // Routing by hops needs no lengths. So a length that is not a number counts as missing, and is reported only if it is needed.
    private double? FindLength(params string[] names)
    {
        if (FindText(names) is not { } text)
        {
            return null;
        }

        return Numbers.ParseAmount(NormalizeNumber(text));
    }

    private LatencyAttribute? FindLatency() =>
        _values
            .Select(value => LatencyAttribute.Read(value.OriginalName, value.Text, NormalizeNumber))
            .FirstOrDefault(latency => latency is not null);

    private string NormalizeNumber(string text) => _numberFormat?.Normalize(text) ?? text;

    private string? FindText(params string[] names) => Find(names)?.Text;

    private NamedValue? Find(string[] names)
    {
        foreach (var name in names)
        {
            foreach (var value in _values)
            {
                if (value.Heading.Matches(name))
                {
                    return value;
                }
            }
        }

        return null;
    }

    /// <summary>One attribute, with its name both as the file spells it and as it is matched.</summary>
    private readonly record struct NamedValue(string OriginalName, Heading Heading, string Text);
}
