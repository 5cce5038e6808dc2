using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>A simulated network that decides by the prices being learned, and records the bids that its pools get.</summary>
/// <remarks>Finding an arrival's bids takes several times as long as deciding it, so in a large model only some arrivals bid.</remarks>
internal sealed class BiddingNetwork : IRoutePolicy
{
    private readonly Model _model;
    private readonly SimulatedNetwork _network;
    private readonly PriceCurve[] _curves;
    private readonly RouteBidder _routeBidder;
    private readonly PatternBidder _patternBidder;
    private PlanRoutePolicy _router;
    private long _arrivals;
    private long _arrivalsPerBid = 1;

    public BiddingNetwork(Model model, IEnumerable<BidHistory> histories, long seed, long stream)
    {
        _model = model;
        Histories = [.. histories];
        _curves = new PriceCurve[model.Pools.Length];
        _routeBidder = new RouteBidder(model, _curves, Histories);
        _patternBidder = new PatternBidder(model, _curves, Histories);
        _router = new PlanRoutePolicy(new Plan(model, Ranking: []));
        _network = SimulatedNetwork.Create(model, seed, stream, routePolicy: this);
    }

    /// <summary>What has been recorded of each pool.</summary>
    public BidHistory[] Histories { get; }

    private bool IsBidding => _arrivals % _arrivalsPerBid == 0;

    /// <summary>Continues the simulation under new prices.</summary>
    /// <param name="arrivalsPerBid">One in this many arrivals records its bids.</param>
    public void Run(PriceCurve[] curves, double seconds, long arrivalsPerBid, CancellationToken stop)
    {
        curves.CopyTo(_curves);
        _router = new PlanRoutePolicy(new Plan(_model, Ranking: []) { Prices = [.. curves] });
        _arrivalsPerBid = arrivalsPerBid;
        _network.Run(ChoosePattern, seconds, stop);
    }

    public ReadOnlySpan<int> Choose(in RouteRequest request, Occupancy occupancy)
    {
        CountArrival(occupancy);
        return IsBidding ? _routeBidder.ChooseAndBid(request, occupancy) : _router.Choose(request, occupancy);
    }

    private int ChoosePattern(int type, Occupancy occupancy, SeededRandom _)
    {
        CountArrival(occupancy);
        var pattern = _patternBidder.Choose(type, occupancy);
        if (IsBidding)
        {
            _patternBidder.RecordBids(pattern, occupancy);
        }

        return pattern;
    }

    private void CountArrival(Occupancy occupancy)
    {
        _arrivals++;
        if (!IsBidding)
        {
            return;
        }

        for (var pool = 0; pool < Histories.Length; pool++)
        {
            Histories[pool].CountArrival(occupancy.Room(pool));
        }
    }
}
