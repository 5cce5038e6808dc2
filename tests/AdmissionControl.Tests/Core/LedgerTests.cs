using AdmissionControl.Core;
using AdmissionControl.Server.Api.Operations;

namespace AdmissionControl.Tests.Core;

public sealed class LedgerTests
{
    private Ledger _ledger = null!;
    private uint _secrets;

    [Fact]
    public void A_refusal_charges_no_pool()
    {
        Serve(Plans.Path(1, ("a", 10), ("b", 0)));
        Assert.All(Enumerable.Range(0, 100).Select(_ => Decide()), result => Assert.Equal(DecisionReason.Full, result.Reason));
        Assert.Equal([new("a", 10, 0), new("b", 0, 0)], _ledger.Pools());
    }

    [Fact]
    public void Units_near_the_largest_number_are_counted_exactly()
    {
        const long Half = long.MaxValue / 2;
        Serve(Plans.Path(Half, ("link", long.MaxValue)));
        Assert.Equal([true, true, false], Enumerable.Range(0, 3).Select(_ => Decide().Lease is not null));
        Serve(Plans.Path(long.MaxValue, ("link", 1)));
        Assert.Null(Decide().Lease);
        Assert.Equal([new("link", 1, 2 * Half)], _ledger.Pools());
    }

    [Fact]
    public void A_lease_past_its_ttl_ends_once_though_no_sweep_has_run()
    {
        Serve(Plans.Link(5));
        var lease = Grant(ttlMs: 100);
        Grant(ttlMs: 200);
        _ledger.ClearRecords();

        Assert.Null(_ledger.Renew(lease, null, nowMs: 100));
        Assert.False(_ledger.Release(lease, nowMs: 100));
        _ledger.Sweep(nowMs: 100);

        Assert.Equal([new LedgerRecord(RecordKind.Expired, lease.Slot, 100)], _ledger.Records.ToArray());
        Assert.Equal(1, _ledger.Pools()[0].Used);
    }

    [Fact]
    public void A_pool_that_shrinks_below_its_use_drains()
    {
        Serve(Plans.Link(10));
        var leases = Enumerable.Range(0, 8).Select(_ => Grant()).ToList();
        Serve(Plans.Link(5));
        Assert.Equal([new("link", 5, 8)], _ledger.Pools());
        foreach (var lease in leases.Take(4))
        {
            Assert.Null(Decide().Lease);
            Assert.True(_ledger.Release(lease, 0));
        }

        Assert.NotNull(Decide().Lease);
        Serve(Plans.Link(20));
        Assert.Equal(15, Enumerable.Range(0, 30).Count(_ => Decide().Lease is not null));
    }

    [Fact]
    public void A_pool_that_leaves_and_comes_back_still_counts_its_old_leases()
    {
        Serve(Plans.Path(3, ("old", 4)));
        var lease = Grant();
        Serve(Plans.Path(1, ("new", 4)));
        Serve(Plans.Path(2, ("old", 4)));
        Assert.Null(Decide().Lease);
        Assert.True(_ledger.Release(lease, 0));
        Assert.Equal([new("old", 4, 0)], _ledger.Pools());
    }

    [Fact]
    public void A_request_id_gets_its_first_grant_for_the_life_of_the_lease_and_a_while_after()
    {
        Serve(Plans.Link(5), new LedgerLimits { RememberEndedMs = 50 });
        var first = Decide("id", ttlMs: 100).Lease!.Value;
        Assert.Equal((DecideOutcome.Repeated, first), (Decide("id", 100, nowMs: 99).Outcome, Decide("id", 100, nowMs: 99).Lease));
        Assert.Equal(DecideOutcome.RequestIdConflict, Decide("id", ttlMs: 101, nowMs: 99).Outcome);
        Assert.Equal(1, _ledger.LiveLeases);
        Assert.Equal(first with { Ended = true }, Decide("id", 100, nowMs: 149).Lease);
        Assert.Equal(0, _ledger.LiveLeases);
        Assert.NotEqual(first.Id, Decide("id", 100, nowMs: 150).Lease!.Value.Id);
    }

    [Fact]
    public void A_block_is_not_remembered()
    {
        Serve(Plans.Link(0));
        Assert.Null(Decide("id").Lease);
        Serve(Plans.Link(1));
        Assert.NotNull(Decide("id").Lease);
    }

    [Fact]
    public void Live_and_remembered_leases_keep_to_their_limits()
    {
        Serve(Plans.Link(5), new LedgerLimits { MaxLiveLeases = 1, MaxRememberedEnded = 2 });
        foreach (var id in new[] { "a", "b", "c" })
        {
            Assert.NotNull(Decide(id).Lease);
            Assert.Equal(DecideOutcome.TooManyLeases, Decide().Outcome);
            Assert.True(_ledger.Release(RequestFields.ParseRequestId(id), 0));
        }

        Assert.Equal((DecideOutcome.Repeated, DecideOutcome.Decided), (Decide("b").Outcome, Decide("a").Outcome));
    }

    [Fact]
    public void An_old_id_does_not_release_the_next_lease_in_its_slot()
    {
        Serve(Plans.Link(1));
        var old = Grant();
        _ledger.Release(old, 0);
        Assert.Equal(old.Slot, Grant().Slot);
        Assert.False(_ledger.Release(old, 0));
    }

    [Fact]
    public void Request_ids_whose_hashes_crowd_together_are_each_found()
    {
        Serve(Plans.Link(1000), new LedgerLimits { RememberEndedMs = 0 });
        var random = new Random(1);
        Dictionary<RequestKey, LeaseId> held = [];
        for (var step = 0; step < 50_000; step++)
        {
            var key = new RequestKey((ulong)random.Next(1, 4) << 20, (ulong)random.Next(200) * 4);
            var result = _ledger.Decide(new DecideCommand("flow", key, 1000, NextSecret()), 0);
            Assert.Equal(held.ContainsKey(key) ? DecideOutcome.Repeated : DecideOutcome.Decided, result.Outcome);
            Assert.Equal(held.GetValueOrDefault(key, result.Lease!.Value.Id), result.Lease.Value.Id);
            held[key] = result.Lease.Value.Id;
            if (random.Next(2) == 0)
            {
                Assert.True(_ledger.Release(key, 0) && held.Remove(key));
            }
        }
    }

    /// <summary>The first call creates the ledger with these limits. Each later call swaps its plan.</summary>
    private void Serve(Plan plan, LedgerLimits? limits = null)
    {
        if (_ledger is null)
        {
            _ledger = new Ledger(limits ?? new LedgerLimits(), plan, planVersion: 1, new LeaseTable());
            return;
        }

        _ledger.Swap(_ledger.Prepare(plan), nowMs: 0);
    }

    private LeaseSecret NextSecret()
    {
        _secrets++;
        return new LeaseSecret(1, _secrets);
    }

    private DecideResult Decide(string requestId = "", uint ttlMs = 1000, long nowMs = 0)
    {
        var command = new DecideCommand("flow", RequestFields.ParseRequestId(requestId), ttlMs, NextSecret());
        return _ledger.Decide(command, nowMs);
    }

    private LeaseId Grant(uint ttlMs = 1000) => Decide(ttlMs: ttlMs).Lease!.Value.Id;
}
