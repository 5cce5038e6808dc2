using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>A comparison of an old plan with a new one. Both are simulated under the new plan's traffic, on the same arrivals.</summary>
/// <param name="Old">The old plan's revenue per second.</param>
/// <param name="New">The new plan's revenue per second.</param>
/// <param name="Gain">The new revenue less the old, estimated from paired replications.</param>
public sealed record PlanContest(Estimate Old, Estimate New, Estimate Gain)
{
    private const int Replications = 6;

    /// <summary>Simulates both plans.</summary>
    /// <param name="capacities">Capacities, by pool name, that override those of both models.</param>
    public static PlanContest Of(Plan old, Plan next, IReadOnlyDictionary<string, long> capacities, long seed, Job job)
    {
        var oldModel = WithTrafficOf(old.Model, next.Model).WithCapacities(capacities);
        var oldRevenues = Forecast.Revenues(old with { Model = oldModel }, seed, Replications, job.Part("old plan"));

        var newModel = next.Model.WithCapacities(capacities);
        var newRevenues = Forecast.Revenues(next with { Model = newModel }, seed, Replications, job.Part("new plan"));

        return new PlanContest(Estimate.Of(oldRevenues), Estimate.Of(newRevenues), Estimate.OfDifference(newRevenues, oldRevenues));
    }

    /// <summary>Whether the whole 95% interval of the gain is above this share of the old revenue.</summary>
    public bool GainsMoreThan(double share) => Gain.Mean - Gain.HalfWidth > share * Math.Abs(Old.Mean);

    /// <summary>
    /// Gives the old model the traffic of the new one, matching request types and patterns by name. It keeps its own pools and
    /// routes, so that the old plan still applies to it.
    /// </summary>
    private static Model WithTrafficOf(Model oldModel, Model newModel)
    {
        var newTypes = newModel.RequestTypes.ToDictionary(type => type.Name);

        List<RequestType> types = [];
        foreach (var oldType in oldModel.RequestTypes)
        {
            if (newTypes.TryGetValue(oldType.Name, out var newType))
            {
                var patterns = oldType.Patterns.Select(pattern => UpdatePattern(pattern, oldType, newType));
                types.Add(newType with { Patterns = [.. patterns] });
            }
            else
            {
                types.Add(oldType with { ArrivalRate = 0 });
            }
        }

        return new Model(oldModel.Pools, types, WithDemandsOf(oldModel, newModel));
    }

    private static Routing WithDemandsOf(Model oldModel, Model newModel)
    {
        // A plan with no forecast refuses nothing that fits, and must go on doing so when it is given the new traffic.
        var classes = newModel.Routing.Classes.Select(serviceClass => serviceClass with { AlwaysAdmit = AdmitsAllThatFits(serviceClass) });
        var demands = newModel.Routing.Demands.Where(
            demand => oldModel.Graph.FindNode(demand.From) >= 0 && oldModel.Graph.FindNode(demand.To) >= 0);
        return oldModel.Routing with { Classes = [.. classes], Demands = [.. demands] };

        bool AdmitsAllThatFits(RouteClass newClass)
        {
            var oldClass = oldModel.Routing.Classes.FirstOrDefault(serviceClass => serviceClass.Name == newClass.Name);
            return !oldModel.HasForecast || (oldClass ?? newClass).AlwaysAdmit;
        }
    }

    private static Pattern UpdatePattern(Pattern oldPattern, RequestType oldType, RequestType newType)
    {
        var newPattern = newType.Patterns.FirstOrDefault(pattern => pattern.Name == oldPattern.Name);
        if (newPattern is not null)
        {
            return newPattern with { Uses = oldPattern.Uses };
        }

        // The new model lacks this pattern, so its holding time changes in proportion to its type's.
        return oldPattern with { HoldingSeconds = oldPattern.HoldingSeconds * newType.HoldingSeconds / oldType.HoldingSeconds };
    }
}
