namespace AdmissionControl.Bandits;

/// <summary>
/// The analysis of one contest: its indices, the bounds on what can be earned, and what each rule earns.
/// Each part is computed when it is first read.
/// </summary>
public sealed class Evaluation(Contest contest, CancellationToken stop = default)
{
    private readonly Lazy<FirstOrder?> _firstOrder = new(() => Relaxation.OfFirstOrder(contest, stop));
    private readonly Lazy<JointChain?> _jointChain = new(() => JointChain.Of(contest));

    /// <summary>The indices of each competitor, in the contest's order.</summary>
    public IReadOnlyList<Indexing> Indexings => field ??= ComputeIndexings();

    public Bounds Bounds => field ??= ComputeBounds();

    /// <summary>What each rule earns, best first. Rules that need indices are left out unless every competitor is indexable.</summary>
    public IReadOnlyList<RuleValue> Rules => field ??= EvaluateRules();

    /// <summary>The names of the <see cref="Optimality"/> conditions that hold. Any one of them makes the index rule optimal.</summary>
    public IReadOnlyList<string> Conditions
    {
        get
        {
            var indices = GetIndices();
            if (indices is null)
            {
                return [];
            }

            return [.. Optimality.ConditionsMet(contest, indices)];
        }
    }

    private IReadOnlyList<Indexing> ComputeIndexings()
    {
        var indexings = new List<Indexing>();
        foreach (var competitor in contest.Competitors)
        {
            stop.ThrowIfCancellationRequested();
            indexings.Add(Indexing.Of(competitor, contest.Discount));
        }

        return [.. indexings];
    }

    /// <returns>The indices by competitor and then by state, or null if some competitor is not indexable.</returns>
    private List<double[]>? GetIndices()
    {
        if (!Indexings.All(indexing => indexing.IsIndexable))
        {
            return null;
        }

        return [.. Indexings.Select(indexing => indexing.Indices)];
    }

    private Bounds ComputeBounds()
    {
        var firstOrder = _firstOrder.Value;
        var secondOrder = Relaxation.OfSecondOrder(contest, stop);
        var optimum = _jointChain.Value?.Optimum(stop);
        return new Bounds(firstOrder?.Value, secondOrder, optimum);
    }

    private IReadOnlyList<RuleValue> EvaluateRules()
    {
        var values = CreateApplicableRules().Select(EvaluateRule);
        return [.. values.OrderByDescending(rule => rule.Value)];
    }

    private IEnumerable<PriorityRule> CreateApplicableRules()
    {
        if (GetIndices() is { } indices)
        {
            yield return PriorityRule.Index(contest, indices);

            var sizesDiffer = contest.Competitors.DistinctBy(competitor => competitor.Size).Count() > 1;
            if (sizesDiffer)
            {
                yield return PriorityRule.PricePerDemand(contest, indices);
            }
        }

        if (_firstOrder.Value is { } relaxation)
        {
            yield return PriorityRule.PrimalDual(contest, relaxation);
        }

        yield return PriorityRule.Greedy(contest);
    }

    private RuleValue EvaluateRule(PriorityRule rule)
    {
        if (_jointChain.Value?.ValueOf(rule, stop) is { } exact)
        {
            return new RuleValue(rule.Name, exact, HalfWidth: 0);
        }

        var (mean, halfWidth) = ContestSimulator.Estimate(contest, rule, stop);
        return new RuleValue(rule.Name, mean, halfWidth);
    }
}
