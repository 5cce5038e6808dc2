using System.Runtime.InteropServices;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The totals of the requests by their ends, for one period of a <see cref="SimulatedNetwork"/>.</summary>
internal sealed class RouteStatistics(Model model)
{
    /// <summary>The requests of each class.</summary>
    public RequestCounts[] Classes { get; } = new RequestCounts[model.Routing.Classes.Length];

    /// <summary>The requests between each pair of nodes that had any.</summary>
    public Dictionary<(int Source, int Target), RequestCounts> Pairs { get; } = [];

    /// <summary>For each pool, the units that these leases held times the seconds for which they held them.</summary>
    public double[] UnitSeconds { get; } = new double[model.Pools.Length];

    /// <summary>The rewards of all requests, admitted or not.</summary>
    public double OfferedRewards { get; private set; }

    public double RefusedRewards { get; private set; }

    /// <summary>The rewards of the admitted requests, less the cost of the units that they held.</summary>
    public double Earnings => OfferedRewards - RefusedRewards - model.Pools.Zip(UnitSeconds, (pool, held) => pool.Cost * held).Sum();

    public void CountDecision(in RouteRequest request, bool isBlocked)
    {
        var reward = model.Routing.Classes[request.Class].RewardOf(request.Bandwidth);
        OfferedRewards += reward;
        if (isBlocked)
        {
            RefusedRewards += reward;
        }

        var decision = new RequestCounts(Arrivals: 1, Blocked: isBlocked ? 1 : 0);
        Classes[request.Class] += decision;
        ref var pair = ref CollectionsMarshal.GetValueRefOrAddDefault(Pairs, (request.Source, request.Target), out _);
        pair += decision;
    }
}

/// <summary>A number of requests, and how many of them were blocked.</summary>
internal readonly record struct RequestCounts(long Arrivals, long Blocked)
{
    public static RequestCounts operator +(RequestCounts a, RequestCounts b) => new(a.Arrivals + b.Arrivals, a.Blocked + b.Blocked);
}
