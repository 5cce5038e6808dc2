using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Finds a price curve for each pool by fixed-point iteration. Each round simulates the network under the current curves, and then moves
/// each curve towards the one that its <see cref="PoolProcess"/> gives for the bids that it got. This is not from the paper.
/// </summary>
internal sealed class CurveLearner
{
    public const int TotalRounds = 18;

    // This is fixed, and not the number of cores, so that every machine computes the same plan.
    private const int NetworkCount = 2;

    // The first half of the rounds take long steps, to get near the fixed point. The rest take short ones, to average out noise.
    private const double EarlyStep = 0.3;
    private const double LateStep = 0.12;

    // The bids of each round count this much in the next.
    private const double BidMemory = 0.5;

    // The work of finding one arrival's bids grows with the number of pools. So each network gets a budget of bidding arrivals times pools
    // for each round, and limits on the number of those arrivals.
    private const double BidWorkPerRound = 1.5e6;
    private const double MinBidsPerRound = 500;
    private const double MaxBidsPerRound = 30_000;

    private const double HoldingTimesPerRound = 0.75;
    private const double WarmUpHoldingTimes = 3;

    // A request that is never refused can bid more than any value.
    private const double MaxBidOverValue = 2;

    // Every hop costs at least this share of the lowest value, so that no path takes a long way round to save next to nothing.
    private const double HopPrice = 1e-4;

    // No curve falls below these prices. They spread the load over pools that the forecast never fills, in case the traffic does.
    private static readonly ExponentialPrices LowestPrices = new(FullPrice: 0.05, Range: 1000);

    private static readonly ExponentialPrices FirstPrices = new(FullPrice: 0.5, Range: 10_000);

    private readonly Model _model;
    private readonly long _seed;
    private readonly Job _job;
    private readonly TimeScales _timeScales;
    private readonly UnitValues _values;
    private readonly PoolGrid[] _grids;
    private readonly BiddingNetwork[] _networks = new BiddingNetwork[NetworkCount];

    // For each pool and each of its cells, from the last free one on, the price of one unit for one second.
    private readonly double[][] _prices;

    private int _roundsDone;

    /// <summary>Starts from prices that rise exponentially, and warms up the simulated networks under them.</summary>
    /// <param name="model">A model with some traffic, in which every request type and class has a holding time of one second.</param>
    public CurveLearner(Model model, long seed, Job job)
    {
        _model = model;
        _seed = seed;
        _job = job;
        _timeScales = TimeScales.From(model);
        _values = UnitValues.Of(model);
        _grids = CreateGrids(model);
        _prices = Array.ConvertAll(_grids, grid => PricesOf(FirstPrices, grid));
        for (var network = 0; network < NetworkCount; network++)
        {
            var histories = _grids.Select(grid => new BidHistory(grid, MaxBidOverValue * _values.Highest));
            _networks[network] = new BiddingNetwork(model, histories, seed, SeedOffsets.CurveLearning + network);
        }

        Simulate(_timeScales.SecondsFor(arrivals: 0, WarmUpHoldingTimes), arrivalsPerBid: long.MaxValue);
    }

    /// <summary>Runs further rounds, until <paramref name="round"/> of them are done in all.</summary>
    public void RunUntilRound(int round)
    {
        var bids = Math.Clamp(BidWorkPerRound / _model.Pools.Length, MinBidsPerRound, MaxBidsPerRound);
        var seconds = _timeScales.SecondsFor(bids, HoldingTimesPerRound);
        var arrivalsPerBid = (long)Math.Round(seconds * _timeScales.ArrivalRate / bids);
        while (_roundsDone < round)
        {
            _job.Report($"price curves, round {_roundsDone + 1} of {TotalRounds}");
            Simulate(seconds, arrivalsPerBid);
            var step = _roundsDone < TotalRounds / 2 ? EarlyStep : LateStep;
            _job.ParallelFor(_grids.Length, pool => UpdatePool(pool, step));
            _roundsDone++;
        }
    }

    /// <summary>Creates the curve of every pool from the current prices, reshaped for packing if that earns more.</summary>
    public PriceCurve[] FinishCurves() => Packing.ChooseCurves(_model, CreateCurves(), _grids, _seed, _job);

    /// <summary>Computes the price of each pool's next unit, averaged over the states that the recent rounds found it in.</summary>
    public double[] ComputeMeanPrices() => [.. Enumerable.Range(0, _grids.Length).Select(ComputeMeanPrice)];

    private static PoolGrid[] CreateGrids(Model model)
    {
        var forecast = RouteForecast.Of(model);
        var routedSizes = model.Routing.Classes
            .Where((_, serviceClass) => forecast.TrafficOf(serviceClass) > 0)
            .SelectMany(serviceClass => serviceClass.Sizes)
            .Where(size => size.Share > 0)
            .Select(size => size.Units)
            .ToHashSet();
        var typedSizes = model.Patterns.SelectMany(pattern => pattern.Uses).ToLookup(use => use.Pool, use => use.Units);

        var grids = new PoolGrid[model.Pools.Length];
        foreach (var (position, pool) in model.Pools.Index())
        {
            var sizes = pool.Ends is null ? typedSizes[position] : typedSizes[position].Concat(routedSizes);
            grids[position] = PoolGrid.Create(pool.Capacity, sizes);
        }

        return grids;
    }

    private double[] PricesOf(ExponentialPrices prices, PoolGrid grid) =>
        [.. Enumerable.Range(0, grid.CellCount).Select(cell => _values.Lowest * prices.At(freeShare: (cell + 0.5) / grid.CellCount))];

    private void Simulate(double seconds, long arrivalsPerBid)
    {
        var curves = CreateCurves();
        _job.ParallelFor(NetworkCount, network => _networks[network].Run(curves, seconds, arrivalsPerBid, _job.Stop));
    }

    private void UpdatePool(int pool, double step)
    {
        var histories = HistoriesOf(pool);
        var demands = SizeDemand.Measure(_grids[pool], histories, _timeScales.ArrivalRate);
        var prices = _prices[pool];
        var target = new PoolProcess(_grids[pool], demands).Solve(prices);
        for (var cell = 0; cell < prices.Length; cell++)
        {
            prices[cell] = double.Lerp(prices[cell], target[cell], step);
        }

        foreach (var history in histories)
        {
            history.Fade(BidMemory);
        }
    }

    private BidHistory[] HistoriesOf(int pool) => Array.ConvertAll(_networks, network => network.Histories[pool]);

    private PriceCurve[] CreateCurves() => [.. Enumerable.Range(0, _grids.Length).Select(CreateCurve)];

    private PriceCurve CreateCurve(int pool)
    {
        // Nothing can be learned of a pool that no request fits in, such as a link that is down. Its curve must serve once it is back.
        if (_grids[pool].CellCount == 0)
        {
            return ExponentialPrices.Steering.ToCurve(_model, pool, _values.Lowest);
        }

        var hopPrice = HopPrice * _values.Lowest;
        var prices = _prices[pool].Zip(PricesOf(LowestPrices, _grids[pool]), (learned, lowest) => Math.Max(learned, lowest) + hopPrice);
        return new PriceCurve(_grids[pool].CellUnits, prices.Append(hopPrice));
    }

    private double ComputeMeanPrice(int pool)
    {
        var grid = _grids[pool];
        var histories = HistoriesOf(pool);
        var pricesByZone = _prices[pool].Index().ToLookup(cell => grid.ZoneOf(cell.Index), cell => cell.Item);
        var weightedSum = 0.0;
        var totalArrivals = 0.0;
        for (var zone = 0; zone < grid.ZoneCount; zone++)
        {
            var arrivals = histories.Sum(history => history.ArrivalsIn(zone));
            weightedSum += arrivals * pricesByZone[zone].DefaultIfEmpty().Average();
            totalArrivals += arrivals;
        }

        return totalArrivals > 0 ? weightedSum / totalArrivals : 0;
    }
}
