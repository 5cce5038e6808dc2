namespace AdmissionControl.Core;

/// <summary>
/// Measures traffic and revenue under one plan, continuing from the counts of the previous plan. The counts are not stored, so
/// they start again with each new ledger.
/// </summary>
/// <remarks>
/// Costs and lease-seconds accrue continuously. Each is kept as a total up to some time and the rate since then, and the total is
/// brought up to date whenever the rate changes.
/// </remarks>
internal sealed class TrafficMeter
{
    private const double MsPerSecond = 1000;
    private const double SecondsPerMs = 0.001;

    private readonly Model _model;
    private readonly TypeCounters[] _types;
    private readonly PatternRates[] _patterns;
    private double _costPerSecond;
    private long _costsAccruedToMs;
    private double _accruedCosts;

    /// <param name="previous">The previous plan's meter. A request type of the same name shares its counters with it.</param>
    public TrafficMeter(Model model, TrafficMeter? previous)
    {
        _model = model;

        var previousTypes = previous?._types.ToDictionary(type => type.Name) ?? [];
        _types = [.. model.RequestTypes.Select(type => previousTypes.GetValueOrDefault(type.Name) ?? new TypeCounters(type.Name))];

        _patterns = new PatternRates[model.Patterns.Length];
        foreach (var (position, pattern) in model.Patterns.Index())
        {
            var type = model.TypeOf(position);
            var weight = model.RequestTypes[type].HoldingSeconds / pattern.HoldingSeconds;
            _patterns[position] = new PatternRates(_types[type], weight, model.CostRate(position), pattern.Congestion);
        }
    }

    public double Rewards { get; private set; }

    public double CostsAt(long nowMs) => _accruedCosts + (Math.Max(0, _costPerSecond) * (nowMs - _costsAccruedToMs) / MsPerSecond);

    /// <summary>Starts to measure: carries the previous totals over, and works out the rates of the live leases under this plan.</summary>
    /// <param name="previous">The meter that has measured until now, or null if this is the ledger's first.</param>
    /// <param name="liveLeases">The number of live leases of each pattern.</param>
    /// <param name="routedCostPerSecond">What the live leases of requests by their ends cost.</param>
    public void TakeOver(TrafficMeter? previous, int[] liveLeases, double routedCostPerSecond, long nowMs)
    {
        Rewards = previous?.Rewards ?? 0;
        _accruedCosts = previous?.CostsAt(nowMs) ?? 0;
        _costsAccruedToMs = nowMs;
        _costPerSecond = routedCostPerSecond;

        foreach (var type in _types)
        {
            type.AccrueLeaseSeconds(nowMs);
            type.WeightedLeases = 0;
            if (previous is null || type.StartMs is null)
            {
                type.StartMs = nowMs;
            }
        }

        for (var pattern = 0; pattern < _patterns.Length; pattern++)
        {
            var leases = liveLeases[pattern];
            if (leases > 0)
            {
                var (type, weight, costRate, congestion) = _patterns[pattern];
                type.WeightedLeases += leases * weight;
                _costPerSecond += (leases * costRate) + (congestion?.At(leases) ?? 0);
            }
        }
    }

    public void CountDecision(int requestType, DecisionReason reason)
    {
        ref var traffic = ref _types[requestType].Traffic;
        switch (reason)
        {
            case DecisionReason.Admitted:
                traffic.Admitted++;
                Rewards += _model.RequestTypes[requestType].Reward;
                break;
            case DecisionReason.Full:
                traffic.Full++;
                break;
            case DecisionReason.KeptForOthers:
                traffic.KeptForOthers++;
                break;
            default:
                traffic.NotWorthIt++;
                break;
        }
    }

    /// <summary>Counts the start or the end of a lease.</summary>
    /// <param name="otherLeases">The pattern's live leases, without the one that starts or ends.</param>
    public void CountLeaseChange(int pattern, int otherLeases, RecordKind change, long nowMs)
    {
        // A pattern that has left the model has no rates to count by.
        if (pattern >= _patterns.Length)
        {
            return;
        }

        var (type, weight, costRate, congestion) = _patterns[pattern];
        var sign = change == RecordKind.Granted ? 1 : -1;

        type.AccrueLeaseSeconds(nowMs);
        type.WeightedLeases += sign * weight;
        if (change is RecordKind.Released or RecordKind.Expired)
        {
            type.Traffic.Ended++;
        }

        if (costRate > 0 || congestion is not null)
        {
            ChangeCostRate(sign * (costRate + (congestion?.OfOneMore(otherLeases) ?? 0)), nowMs);
        }
    }

    /// <summary>Counts the reward of a request by its ends. That of a request type is counted with its decision.</summary>
    public void CountReward(double reward) => Rewards += reward;

    public void ChangeCostRate(double changePerSecond, long nowMs)
    {
        _accruedCosts = CostsAt(nowMs);
        _costsAccruedToMs = nowMs;
        _costPerSecond += changePerSecond;
    }

    /// <summary>Brings each request type's counters up to date, and returns a copy of them.</summary>
    public TypeTraffic[] MeasureTraffic(long nowMs)
    {
        var traffic = new TypeTraffic[_types.Length];
        for (var position = 0; position < _types.Length; position++)
        {
            var type = _types[position];
            type.AccrueLeaseSeconds(nowMs);

            var measuredMs = nowMs - (type.StartMs ?? 0);
            traffic[position] = type.Traffic with { Name = type.Name, Seconds = measuredMs / MsPerSecond };
        }

        return traffic;
    }

    /// <summary>What one live lease of a pattern adds per second.</summary>
    /// <param name="Weight">The type's holding time divided by the pattern's, which is what it adds to the type's lease-seconds.</param>
    private readonly record struct PatternRates(TypeCounters Type, double Weight, double CostRate, CongestionCost? Congestion);

    /// <summary>The running counts of one request type.</summary>
    private sealed class TypeCounters(string name)
    {
        private TypeTraffic _traffic;
        private long _accruedToMs;

        public string Name => name;

        public ref TypeTraffic Traffic => ref _traffic;

        /// <summary>When the type was first served, or null if it has not been yet.</summary>
        public long? StartMs { get; set; }

        /// <summary>The live leases, each counted as its pattern's weight.</summary>
        public double WeightedLeases { get; set; }

        public void AccrueLeaseSeconds(long nowMs)
        {
            _traffic.LeaseSeconds += Math.Max(0, WeightedLeases) * (nowMs - _accruedToMs) * SecondsPerMs;
            _accruedToMs = nowMs;
        }
    }
}
