using System.Text.Json.Nodes;
using static AdmissionControl.Formats.ScalarSchemas;
using static AdmissionControl.Formats.SchemaKey;
using static AdmissionControl.Formats.SchemaShapes;

namespace AdmissionControl.Formats;

/// <summary>The JSON Schema of what <see cref="PlanReader"/> reads, in both versions.</summary>
internal static class PlanSchema
{
    public static JsonObject Create()
    {
        var plan = TopLevel(
            PlanFile.RoutingVersion,
            "The version of the format. A plan with prices needs version 2.",
            Optional("method", "How the plan was made. For information.", Text()),
            Optional("bound", "The most revenue per second that any policy can earn. For information.", Number()),
            Optional("forecast", "The revenue per second that the plan expects. For information.", Number()),
            Optional(
                "gamma",
                "The mean price of each pool, by name. For information.",
                MapOfNames("The mean price of one unit for one second.", Number())),
            Required("model", "The network and its traffic, as in a model file.", ModelSchema.Create()),
            Optional(
                "ranking",
                "What is offered to request types, best first. It is required if the model has request types.",
                ListOf("An entry that offers a pattern to a request type, or blocks the type.", RankingEntry())),
            Optional(
                "prices",
                "The price curves for requests by their ends, by pool. A pool with no curve has a price of zero.",
                MapOfNames("The price curve of this pool.", PriceCurve())));

        var hasRequestTypes = Has("model", Has("requestTypes", new JsonObject { ["type"] = "object" }.NotEmpty()));
        return plan
            .When(IsVersionOne(), Lacks(["prices"], "This key needs \"version\": 2."))
            .When(hasRequestTypes, Has("ranking", new JsonObject { ["type"] = "array" }));
    }

    private static JsonObject RankingEntry()
    {
        var entry = Map(
            Required("requestType", "The request type of the model that this entry is for.", Text()),
            Optional("pattern", "The pattern of that type to offer. It is required unless block is true.", Text()),
            Optional("block", "If true, the type is refused here, and the entry has no pattern. Default: false.", Boolean()),
            Optional("index", "The value that the planner ranked by. For information.", Number()),
            Optional("reserves", "Whether to keep room for this type's next request from the entries below. Default: false.", Boolean()),
            Optional(
                "headroom",
                "The units that must stay free after an admission, by pool. Default: none.",
                MapOfNames("The units to leave free in this pool, which the pattern must use.", Units(min: 0))),
            Optional("minState", "The entry applies only while the pattern has at least this many live leases.", Integer(min: 0)),
            Optional("maxState", "The entry applies only while the pattern has at most this many live leases.", Integer(min: 0)));
        return entry
            .When(Has("block", True()), Lacks(["pattern", "headroom", "minState", "maxState"], "A block entry cannot have this key."))
            .Unless(Has("block", True()), HasText("pattern"));
    }

    private static JsonObject PriceCurve()
    {
        var prices = ListOf("The price of one unit for one second.", Amount())
            .With("minItems", 1)
            .With("maxItems", PriceCurveReader.MaxPricesPerCurve);
        return Map(
            Required("step", "How many units each price of the curve covers: a whole number from 1.", Units(min: 1)),
            Required("curve", "The prices, from the full pool to the empty one. The last is that of all other units.", prices));
    }
}
