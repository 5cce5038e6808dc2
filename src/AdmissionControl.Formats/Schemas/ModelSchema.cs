using System.Text.Json.Nodes;
using AdmissionControl.Core;
using static AdmissionControl.Formats.ScalarSchemas;
using static AdmissionControl.Formats.SchemaKey;
using static AdmissionControl.Formats.SchemaShapes;

namespace AdmissionControl.Formats;

/// <summary>The JSON Schema of what <see cref="ModelReader"/> reads, in both versions.</summary>
internal static class ModelSchema
{
    private const string NeedsVersionTwo = "This key needs \"version: 2\".";
    private const string OrSpeed = "If the model's unit is a speed, this may be one too, such as 10G or 2.5 Gbps.";
    private const string TimeForms = "A bare number is seconds. Other forms are 250ms, 5m, 1h30m and 00:01:30.";

    private static readonly string[] GraphKeys = ["nodes", "classes", "demands"];
    private static readonly string[] EndsKeys = ["from", "to", "link", "twoWay", "latency", "riskGroups", "attributes"];

    public static JsonObject Create()
    {
        var model = TopLevel(
            ModelFile.RoutingVersion,
            "The version of the format. Pools with ends, and unit, nodes, classes and demands, need version 2.",
            Optional(
                "unit",
                "The unit of all amounts, such as Mbit/s or cores. If it is a speed, any amount may be one, such as 10G.",
                Name().With("examples", ToArray("Mbit/s", "Gbit/s", "kbit/s", "bit/s"))),
            Optional("nodes", "Details of nodes, by name. No decision depends on them, and the pools may name other nodes.", Nodes()),
            Required("pools", "What requests take units from, by name: each direction of a link, or any other resource.", Pools()),
            Optional(
                "classes",
                "The service classes of requests by their ends, by name. A request that names none gets the first. "
                + "With none there is one, named default.",
                Classes()),
            Optional("demands", "The forecast of traffic between nodes. Demands between the same nodes add up.", Demands()),
            Optional(
                "requestTypes",
                "Kinds of request that list their own patterns, by name. They are required unless some pool has ends.",
                RequestTypes()));

        var versionOne = Lacks(["unit", .. GraphKeys], NeedsVersionTwo);
        versionOne["properties"]!["pools"] = new JsonObject { ["additionalProperties"] = Lacks(EndsKeys, NeedsVersionTwo) };
        return model
            .When(IsVersionOne(), versionOne)
            .When(HasNoPoolWithEnds(), Has("requestTypes", new JsonObject { ["type"] = "object" }.NotEmpty()))
            .When(HasNoPoolWithEnds(), Lacks(GraphKeys, "This is for requests by their ends, but no pool has \"from\" and \"to\"."));
    }

    private static JsonObject HasNoPoolWithEnds() =>
        Has("pools", new JsonObject { ["type"] = "object", ["additionalProperties"] = Lacks(EndsKeys) });

    private static JsonObject Pools()
    {
        var riskGroups = ListOf("The name of a risk group, such as a duct.", Name()).With("maxItems", RoutingLimits.MaxAttributes);
        var pool = Map(
            Optional("from", "The node that this pool leaves. With to, it makes the pool one direction of a link.", Name()),
            Optional("to", "The node that this pool reaches. It must differ from the one that it leaves.", Name()),
            Required("capacity", $"The units that the pool has: a whole number from 0. {OrSpeed}", Units(min: 0)),
            Optional("cost", "The cost of one unit for one second. Default: 0.", Amount()),
            Optional(
                "link",
                "The physical link, which its two directions share. Give parallel links different names. "
                + "Default: the two nodes, sorted and joined by \"-\".",
                Name()),
            Optional("twoWay", "Whether this one pool serves both directions. Default: false.", Boolean()),
            Optional(
                "latency",
                "The delay, from 0 to 1000 s, such as 4ms. A bare number is seconds. Default: 0.",
                Delay(maxSeconds: RoutingLimits.MaxLatencyNs / 1e9)),
            Optional("riskGroups", "What can fail together with the link. A backup shares none of these with its path.", riskGroups),
            Optional("attributes", "Text that is handed back with each hop, such as a port.", Attributes()));
        return MapOfNames("A pool.", pool.Unless(Lacks(EndsKeys), HasText("from", "to"))).NotEmpty();
    }

    private static JsonObject Attributes() =>
        MapOfNames("The attribute's text.", Text().With("maxLength", FileLimits.MaxNameLength))
            .With("maxProperties", RoutingLimits.MaxAttributes);

    private static JsonObject Nodes()
    {
        var node = Map(
            Optional("latitude", "Degrees north, from -90 to 90.", Number(min: -90, max: 90)),
            Optional("longitude", "Degrees east, from -180 to 180.", Number(min: -180, max: 180)),
            Optional("attributes", "Your own text about the node, such as a switch's id.", Attributes()));
        return MapOfNames("A node.", node.OrNull()).With("maxProperties", RoutingLimits.MaxNodes);
    }

    private static JsonObject Classes()
    {
        var sizes = MapOfNames("This size's share of the class's traffic, such as 0.4 or 40%.", Share())
            .With("propertyNames", UnitsAsKey())
            .With("maxProperties", RoutingLimits.MaxSizesPerClass)
            .NotEmpty();
        var serviceClass = Map(
            Optional("value", "What is earned for one unit for one second. Default: 1.", Amount()),
            Optional(
                "share",
                "The class's part of each demand that names no class, relative to the other classes, such as 0.3 or 30%. Default: 1.",
                Share()),
            Optional("holdingTime", $"How long a lease lasts on average. {TimeForms} Default: 60s.", Time()),
            Optional(
                "sizes",
                "The forecast of bandwidths: each size's share of the traffic, such as {50: 0.4, 200: 0.6}. "
                + "A request may ask for any size. Default: 0.5%, 2% and 5% of the median capacity.",
                sizes),
            Optional("alwaysAdmit", "If true, prices only choose the path, and nothing that fits is refused. Default: false.", Boolean()));
        return MapOfNames("A service class.", serviceClass.OrNull()).With("maxProperties", RoutingLimits.MaxClasses);
    }

    private static JsonObject Demands()
    {
        var demand = Map(
            Required("from", "The node where the traffic enters.", Text()),
            Required("to", "The node where the traffic leaves.", Text()),
            Required("traffic", $"The mean units that would be held if nothing were refused. {OrSpeed}", Traffic()),
            Optional("class", "The one class of this demand. Default: all, by their shares.", Text()));
        return ListOf("The traffic from one node to another.", demand).With("maxItems", RoutingLimits.MaxDemands);
    }

    private static JsonObject RequestTypes()
    {
        var uses = MapOfNames($"The units taken from this pool: a whole number from 1. {OrSpeed}", Units(min: 1)).NotEmpty();
        var pattern = Map(
            Required("uses", "The units that one lease takes, by pool, such as {left: 2}.", uses),
            Optional("holdingTime", $"Replaces the request type's holding time for this pattern. {TimeForms}", Time()),
            Optional(
                "congestionCost",
                "A convex cost per second, by the pattern's number of live leases. {coefficient: 0.06, exponent: 2} is 0.06 n² for "
                + "n leases. A list, such as [0, 0.2, 1.2], gives the costs at 0, 1, 2, … leases, and is extended by its last step.",
                CongestionCost()));
        var requestType = Map(
            Required("arrivalRate", "Requests per second.", Amount()),
            Required("holdingTime", $"How long a lease lasts on average. {TimeForms}", Time()),
            Required("reward", "What is earned for each admission.", Amount()),
            Required(
                "patterns",
                "The ways to serve a request of this type, by name. First-fit tries them in this order.",
                MapOfNames("One way to serve the request. Its pools need not form a path.", pattern).NotEmpty()));
        return MapOfNames("A request type.", requestType);
    }

    /// <summary>It is a map or a list. Each keyword applies to only one of the two, so one schema can hold both sets.</summary>
    private static JsonObject CongestionCost()
    {
        var power = Map(
            Required("coefficient", "The cost per second of one live lease.", Amount()),
            Optional("exponent", "The power of the number of leases, from 1 to 8. Default: 2.", Number(min: 1, max: 8)));
        return power
            .With("type", ToArray("object", "array"))
            .With("items", Amount().DescribedAs("The cost per second at this number of leases. The first, for none, is 0."))
            .With("minItems", 2)
            .With("maxItems", TableCost.MaxLength);
    }
}
