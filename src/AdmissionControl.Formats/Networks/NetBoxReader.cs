namespace AdmissionControl.Formats;

/// <summary>Reads the circuits or the cables that NetBox's REST API lists. Its CSV exports are read as any other spreadsheet is.</summary>
internal static class NetBoxReader
{
    private const string SpeedName = "commit_rate";
    private const string PortSpeedName = "port_speed";
    private const string UpstreamName = "upstream_speed";

    /// <summary>Returns the list of circuits or cables, if the JSON is one, or a page of results that holds one.</summary>
    public static Field? FindItems(Field root)
    {
        var items = root.IsList ? root : root.Find("results");
        var first = items?.Children.FirstOrDefault();
        var end = first?.Find("termination_a") ?? first?.Find("a_terminations");
        return end is { Text: null } ? items : null;
    }

    public static Network Read(Field root, Field items, ReadContext context)
    {
        if (root.Find("next")?.Text is not null || root.Find("previous")?.Text is not null)
        {
            root.Faults.AddWarning(root.Line, key: "", "this is one page of a longer list, so links are missing; join the pages' results");
        }

        var network = new Network("NetBox JSON");
        var sites = new UndeclaredSites(network, context.Faults);
        var edges = new EdgeTable
        {
            UnitsByFormat = new Dictionary<string, ColumnUnit> { [SpeedName] = NetBoxColumns.Unit, [PortSpeedName] = NetBoxColumns.Unit },
        };
        List<string> withOneEnd = [];
        foreach (var item in items.ReadList("a list of circuits or cables"))
        {
            var first = FindTermination(item, "a");
            var second = FindTermination(item, "z") ?? FindTermination(item, "b");
            if (FindNode(first) is not { } source || FindNode(second) is not { } target)
            {
                withOneEnd.Add(item.Find("cid")?.Text ?? item.Find("display")?.Text ?? $"line {item.Line}");
                continue;
            }

            var attributes = ReadAttributes(item, first!, second!);
            edges.Add(item.Line, sites.GetOrAdd(source, item.Line), sites.GetOrAdd(target, item.Line), EdgeDirection.Both, attributes);
        }

        context.Notes.AddList("Left out circuits and cables that do not join two sites or devices", withOneEnd);
        edges.ReadLinksInto(network, context);
        return network;
    }

    private static Field? FindTermination(Field item, string side)
    {
        if (item.Find($"{side}_terminations")?.Children.FirstOrDefault() is { } termination)
        {
            return termination.Find("object");
        }

        return item.Find($"termination_{side}");
    }

    /// <summary>
    /// A cable ends at a device. A circuit ends at a site or a provider's network, which newer versions call its termination.
    /// </summary>
    private static string? FindNode(Field? termination)
    {
        string[] keys = ["device", "site", "provider_network", "termination"];
        var node = keys.Select(key => termination?.Find(key)).FirstOrDefault(field => field is { IsMap: true });
        var name = (node?.Find("name")?.Text ?? node?.Find("display")?.Text)?.Trim();
        return string.IsNullOrEmpty(name) ? null : name;
    }

    private static List<NamedText> ReadAttributes(Field item, Field first, Field second)
    {
        List<NamedText> attributes = [new("length", item.Find("length")?.Text), new("distance", item.Find("distance")?.Text)];
        foreach (var key in (string[])["status", "length_unit", "distance_unit"])
        {
            var choice = item.Find(key);
            attributes.Add(new NamedText(key, choice?.Find("value")?.Text ?? choice?.Text));
        }

        // A circuit carries its committed rate, but no more than its slower port does in its slower direction. A zero means not known.
        Field?[] ports = [first.Find(PortSpeedName), first.Find(UpstreamName), second.Find(PortSpeedName), second.Find(UpstreamName)];
        var speeds = ports.Select(port => new NamedText(PortSpeedName, port?.Text)).Prepend(new(SpeedName, item.Find(SpeedName)?.Text));
        var known = speeds.Where(speed => speed.Text is not (null or "0"));
        attributes.AddRange(known.OrderBy(speed => Numbers.Parse(speed.Text)).Take(1));
        return attributes;
    }
}
