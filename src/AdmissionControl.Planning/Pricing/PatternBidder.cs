using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Decides the requests of request types by the prices being learned, and records their bids, so that the price of a pool counts both
/// kinds of traffic. It is to patterns what <see cref="RouteBidder"/> is to paths.
/// </summary>
internal sealed class PatternBidder(Model model, PriceCurve[] curves, BidHistory[] histories)
{
    private readonly double[] _netRevenues = [.. model.Patterns.Select((_, pattern) => model.NetRevenue(pattern))];

    // The offers of the current arrival's patterns.
    private readonly List<Offer> _offers = [];

    /// <summary>Returns the pattern that gains the most at the current prices, or <see cref="Policies.Block"/> if none gains.</summary>
    public int Choose(int type, Occupancy occupancy)
    {
        _offers.Clear();
        var best = Policies.Block;
        var bestValue = 0.0;
        foreach (var pattern in model.PatternsOf(type))
        {
            var offer = Evaluate(pattern, occupancy);
            _offers.Add(offer);
            if (offer.FullPools == 0 && offer.Value > bestValue)
            {
                best = pattern;
                bestValue = offer.Value;
            }
        }

        return best;
    }

    /// <summary>Records the bids of the arrival that <see cref="Choose"/> has just decided, before it takes any units.</summary>
    public void RecordBids(int chosen, Occupancy occupancy)
    {
        foreach (var offer in _offers)
        {
            foreach (var use in model.Patterns[offer.Pattern].Uses)
            {
                RecordBidIfBest(offer, use, occupancy);
                if (offer.Pattern == chosen)
                {
                    histories[use.Pool].AddAdmission(use.Units, model.Patterns[chosen].HoldingSeconds);
                }
            }
        }
    }

    private Offer Evaluate(int position, Occupancy occupancy)
    {
        var pattern = model.Patterns[position];
        var congestion = pattern.Congestion?.OfOneMore(occupancy.LiveLeases(position)) ?? 0;
        var value = _netRevenues[position] - (congestion * pattern.HoldingSeconds);
        var fullPools = 0;
        foreach (var use in pattern.Uses)
        {
            if (occupancy.Room(use.Pool) < use.Units)
            {
                fullPools++;
            }
            else
            {
                value -= PriceOf(pattern, use, occupancy);
            }
        }

        return new Offer(position, value, fullPools);
    }

    private double PriceOf(Pattern pattern, PoolUnits use, Occupancy occupancy)
    {
        var unitPrice = curves[use.Pool].MeanPrice(use.Units, occupancy.Room(use.Pool), occupancy.Capacity(use.Pool));
        return unitPrice * use.Units * pattern.HoldingSeconds;
    }

    /// <summary>An arrival bids once for a pool: by the first of its patterns that could pay the most for it.</summary>
    private void RecordBidIfBest(Offer offer, PoolUnits use, Occupancy occupancy)
    {
        var valueThrough = ValueWithFreeUse(offer, use, occupancy);
        var bestValueAvoiding = 0.0;
        foreach (var other in _offers)
        {
            if (FindUse(other.Pattern, use.Pool) is { } otherUse)
            {
                var otherValue = ValueWithFreeUse(other, otherUse, occupancy);
                if (otherValue > valueThrough || (otherValue == valueThrough && other.Pattern < offer.Pattern))
                {
                    return;
                }
            }
            else if (other.FullPools == 0)
            {
                bestValueAvoiding = Math.Max(bestValueAvoiding, other.Value);
            }
        }

        var holdingSeconds = model.Patterns[offer.Pattern].HoldingSeconds;
        histories[use.Pool].AddBid(use.Units, holdingSeconds, (valueThrough - bestValueAvoiding) / (use.Units * holdingSeconds));
    }

    /// <summary>What a pattern would be worth if one of its pools had room and no price. It is −∞ if another of them is full.</summary>
    private double ValueWithFreeUse(Offer offer, PoolUnits use, Occupancy occupancy)
    {
        var isFull = occupancy.Room(use.Pool) < use.Units;
        var otherFullPools = isFull ? offer.FullPools - 1 : offer.FullPools;
        if (otherFullPools > 0 || occupancy.Capacity(use.Pool) < use.Units)
        {
            return double.NegativeInfinity;
        }

        return isFull ? offer.Value : offer.Value + PriceOf(model.Patterns[offer.Pattern], use, occupancy);
    }

    private PoolUnits? FindUse(int pattern, int pool)
    {
        foreach (var use in model.Patterns[pattern].Uses)
        {
            if (use.Pool == pool)
            {
                return use;
            }
        }

        return null;
    }

    /// <param name="Value">The pattern's net revenue, less the prices of those of its pools that have room.</param>
    /// <param name="FullPools">How many of its pools have no room.</param>
    private readonly record struct Offer(int Pattern, double Value, int FullPools);
}
