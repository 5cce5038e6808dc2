using AdmissionControl.Core;
using AdmissionControl.Tests.Routes;

namespace AdmissionControl.Tests.Core;

/// <summary>Checks the answer to a Modify of a request by its ends against a list of all the paths that the contract allows.</summary>
internal sealed class RouteModifyOracle
{
    private readonly Model _model;
    private readonly Grant _present;
    private readonly RouteTerms _wanted;
    private readonly FlowOracle _oracle;
    private readonly Way[] _presentWays;
    private readonly List<Way[]> _choices;
    private readonly Tally _tally;

    /// <param name="others">The occupancy without the lease, since its own units count as free.</param>
    public RouteModifyOracle(Plan plan, Occupancy others, Grant present, RouteTerms wanted, Tally tally)
    {
        _model = plan.Model;
        _present = present;
        _wanted = wanted;
        _tally = tally;

        // A lease that was given its path may leave it like any other.
        _oracle = new FlowOracle(plan, others, wanted with { Path = null });
        _presentWays = Way.Of(_model, present);
        _choices = [.. _oracle.ListChoices()];
    }

    public double RewardOfGrowth => IsGrowth ? _oracle.RewardBeyond(Held) : 0;

    public bool OnlyGivesBack => !IsGrowth && !AddsBackup && (_wanted.Bandwidth < Held || DropsBackup);

    private bool AddsBackup => _wanted.HasBackup && !_present.Route!.HasBackup;

    private bool DropsBackup => !_wanted.HasBackup && _present.Route!.HasBackup;

    private Way[] WaysThatWouldStay => DropsBackup ? _presentWays[..1] : _presentWays;

    private long Held => _present.Route!.Bandwidth;

    private bool IsGrowth => _wanted.Bandwidth > Held;

    /// <param name="needsNoRoom">Whether the call only gives units back, so that it must succeed even if nothing fits.</param>
    public void Check(ModifyResult result, bool reoptimize, bool needsNoRoom)
    {
        var kept = ListChoicesThatKeepWhatWorks();
        var allowed = ListAllowedChoices(kept, reoptimize);
        if (result.Outcome == ModifyOutcome.Refused)
        {
            Assert.False(needsNoRoom, "Giving units back was refused.");
            CheckRefusal(result.Reason, allowed, mustBeFound: _oracle.MustBeFound || IsFoundWithoutPairSearch(kept));
            return;
        }

        var grant = result.Lease!.Value.Grant;
        var ways = Way.Of(_model, grant);
        Assert.Equal(_wanted, grant.Route);
        if (needsNoRoom && !_choices.Exists(ways.SequenceEqual))
        {
            var extraHops = DropsBackup ? _present.ExtraPaths.Return : _present.ExtraPaths.AllHops;
            Assert.Equal(_present.Hops.Concat(extraHops), grant.Hops.Concat(grant.ExtraPaths.AllHops));
            Assert.False(_oracle.MustBeFound && _choices.Count > 0, "The lease stayed on a path that does not work, and could have moved.");
            _tally.Count("units given back where nothing fits");
            return;
        }

        Assert.True(allowed.Exists(ways.SequenceEqual), $"The lease may not go from {_presentWays[0]} to {ways[0]}.");
        Assert.True(!IsGrowth || _oracle.IsWorthItsPrice(ways, Held), "The growth is not worth its price.");
        Assert.True(!AddsBackup || _oracle.IsWorthItsPrice(ways), "The backup is not worth its price.");
        _tally.Count("a backup added", AddsBackup);
        _tally.Count("a backup given up", DropsBackup);
        var hasMoved = !ways.SequenceEqual(_presentWays);
        _tally.Count("grown in place", IsGrowth && !hasMoved);
        _tally.Count("grown by moving", IsGrowth && hasMoved);
        _tally.Count("moved at a price above its reward", !IsGrowth && hasMoved && !_oracle.IsWorthItsPrice(ways));
        _tally.Count("moved to a cheaper path", hasMoved && _choices.Exists(_presentWays.SequenceEqual));
        _tally.Count("the backup became the main path", _presentWays.Length == 2 && ways[0] == _presentWays[1]);
        _tally.Count("a new backup", hasMoved && ways[0] == _presentWays[0]);
    }

    /// <summary>Whether the lease's paths, as far as the model still has them, are within the limits that are wanted.</summary>
    public bool ArePresentPathsWithinLimits() =>
        WaysThatWouldStay.All(way => way.Hops.All(hop => hop.Pool >= 0) && _oracle.IsWithinLimits(way));

    private bool IsFoundWithoutPairSearch(List<Way[]> kept) => kept.Count > 0 && !_oracle.HasTwoLatencyLimits;

    private void CheckRefusal(DecisionReason reason, List<Way[]> allowed, bool mustBeFound)
    {
        _tally.Count($"refused: {reason}");
        if (reason == DecisionReason.KeptForOthers && AddsBackup && allowed.Exists(choice => !_oracle.IsWorthItsPrice(choice)))
        {
            return;
        }

        if (reason == DecisionReason.KeptForOthers)
        {
            Assert.True(IsGrowth, "Only growth is priced.");
            Assert.Contains(allowed, choice => !_oracle.IsWorthItsPrice(choice, Held));
            _tally.Count("growth refused, where the whole is worth its price", allowed.TrueForAll(ways => _oracle.IsWorthItsPrice(ways)));
            return;
        }

        Assert.False(mustBeFound && allowed.Count > 0, "The lease could have been modified.");
        if (_oracle.MustBeFound)
        {
            Assert.Equal(_oracle.HasChoiceWhenIdle() ? DecisionReason.Full : DecisionReason.NoPath, reason);
        }
    }

    /// <summary>Both paths if they still work. Or else the one that does, as the main path, with any backup.</summary>
    private List<Way[]> ListChoicesThatKeepWhatWorks()
    {
        if (_choices.Exists(_presentWays.SequenceEqual))
        {
            return [_presentWays];
        }

        var working = _presentWays.FirstOrDefault(_oracle.Works);
        return _choices.FindAll(choice => choice[0] == working);
    }

    private List<Way[]> ListAllowedChoices(List<Way[]> kept, bool reoptimize)
    {
        var staysWhole = kept is [var only] && only.SequenceEqual(_presentWays);
        if (kept.Count > 0 && !reoptimize)
        {
            return staysWhole || !_oracle.HasTwoLatencyLimits ? KeepCheapest(kept) : _choices;
        }

        var cheapest = KeepCheapest(_choices);
        if (!staysWhole)
        {
            return cheapest;
        }

        // A flow is moved only for a lower price, or for fewer hops at the same one.
        var price = _oracle.PriceOf(_presentWays);
        return cheapest.FindAll(choice => choice.SequenceEqual(_presentWays) || IsBetter(choice, price));
    }

    private bool IsBetter(Way[] choice, double presentPrice)
    {
        var price = _oracle.PriceOf(choice);
        var hasFewerHops = Way.CountHops(choice) < Way.CountHops(_presentWays);
        return !FlowOracle.IsAtMost(presentPrice, price) || (FlowOracle.IsAtMost(price, presentPrice) && hasFewerHops);
    }

    private List<Way[]> KeepCheapest(List<Way[]> choices)
    {
        if (choices.Count == 0 || !_oracle.MustBeCheapest)
        {
            return choices;
        }

        var prices = choices.ConvertAll(choice => _oracle.PriceOf(choice));
        var least = prices.Min();
        return [.. choices.Where((_, index) => FlowOracle.IsAtMost(prices[index], least))];
    }
}
