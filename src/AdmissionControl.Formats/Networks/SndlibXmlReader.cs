namespace AdmissionControl.Formats;

/// <summary>Reads SNDlib's XML format, which holds a network or a demand matrix.</summary>
internal static class SndlibXmlReader
{
    public static Network Read(Field root)
    {
        double? unit = null;
        if (root.Find("meta")?.Find("unit") is { } unitField)
        {
            unit = SndlibUnits.ReadUnit(unitField.Text ?? "", unitField.Line, root.Faults);
        }

        var structure = root.Find("networkStructure");
        var nodes = structure?.Find("nodes")?.FindAll("node") ?? [];
        var links = structure?.Find("links")?.FindAll("link") ?? [];
        var demands = root.Find("demands")?.FindAll("demand") ?? [];

        var coordinateKind = structure?.Find("nodes")?.Find("coordinatesType")?.Text switch
        {
            null => CoordinateKind.UsuallyDegrees,
            "geographical" => CoordinateKind.Degrees,
            _ => CoordinateKind.Plane,
        };

        var network = new Network("SNDlib XML");
        network.Sites.AddRange(nodes.Select(node => ReadSite(node, coordinateKind)));
        network.Links.AddRange(links.Select(link => ReadLink(link, unit)));
        network.Demands.AddRange(demands.Select(demand => ReadDemand(demand, unit)));
        return network;
    }

    private static Site ReadSite(Field node, CoordinateKind coordinateKind)
    {
        var id = node.ReadRequiredText("id");
        var coordinates = node.Find("coordinates");
        var x = coordinates?.Find("x")?.ReadNumber();
        var y = coordinates?.Find("y")?.ReadNumber();
        return new Site(node.Line, id, X: x, Y: y) { CoordinateKind = coordinateKind };
    }

    private static Link ReadLink(Field link, double? unit)
    {
        var source = link.ReadRequiredText("source");
        var target = link.ReadRequiredText("target");
        var id = link.ReadRequiredText("id");
        var installedCapacity = link.Find("preInstalledModule")?.Find("capacity")?.ReadAmount() ?? 0;
        var routingCost = link.Find("routingCost")?.ReadAmount() ?? 0;
        return new Link(link.Line, source, target)
        {
            Id = id,
            Capacity = SndlibUnits.ToCapacity(installedCapacity, unit),
            Metric = routingCost,
        };
    }

    private static Demand ReadDemand(Field demand, double? unit)
    {
        var value = ReadDemandValue(demand);
        var routingUnit = demand.Find("routingUnit")?.ReadAmount() ?? 1;
        var source = demand.ReadRequiredText("source");
        var target = demand.ReadRequiredText("target");
        var maxHops = demand.Find("maxPathLength")?.ReadInteger(min: 1) ?? int.MaxValue;
        var paths = demand.Find("admissiblePaths")?.FindAll("admissiblePath") ?? [];
        return new Demand(demand.Line, source, target, SndlibUnits.ToSpeed(value * routingUnit, unit))
        {
            MaxHops = int.CreateSaturating(maxHops),
            Paths = [.. paths.Select(ReadLinkIds)],
        };
    }

    private static double ReadDemandValue(Field demand)
    {
        // An empty value is reported as missing, and not a second time as an invalid number.
        var text = demand.ReadRequiredText("demandValue");
        if (text.Length == 0)
        {
            return 0;
        }

        return demand.Find("demandValue")!.ReadAmount() ?? 0;
    }

    private static string[] ReadLinkIds(Field path) => [.. path.FindAll("linkId").Select(link => link.Text ?? "")];
}
