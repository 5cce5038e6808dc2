using AdmissionControl.Core;
using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Storage;

/// <summary>Holders and start times are stored without raising an entry's version, and without upsetting compaction.</summary>
public sealed class HolderJournalTests : IDisposable
{
    private const int Leases = 200;
    private const uint TtlMs = 1_000_000;

    private readonly ListStore _store = new();
    private readonly Journal _journal;
    private readonly Ledger _ledger;
    private readonly Queue<LeaseId> _held = [];
    private long _nowMs;

    public HolderJournalTests()
    {
        var image = new JournalImage("test");
        _journal = new Journal(image, new JournalLimits { SmallestCompactedBytes = 1000, SnapshotStep = 4 });
        _ledger = new Ledger(new LedgerLimits { MaxRememberedEnded = 10 }, Plans.Link(Leases), planVersion: 1, image.Leases);
        _ledger.Resume(_nowMs);
    }

    public void Dispose() => _store.Dispose();

    [Fact]
    public void Typed_leases_with_holders_and_renewals_keep_every_entry_and_snapshot_at_version_1()
    {
        var random = new Random(1);
        var snapshots = new HashSet<long>();
        for (var round = 0; round < 2000; round++)
        {
            Replace(holder: round % 3 == 0 ? null : $"holder {random.Next(2)}");
            _ledger.Renew(_held.ElementAt(random.Next(_held.Count)), ttlMs: null, _nowMs);

            // A Modify that finds nothing to do must not make the lease one that the older release cannot read.
            _ledger.Modify(new ModifyCommand(_held.Peek(), Fingerprint: 1) { Reoptimize = true, KeepOld = true }, _nowMs);
            var entry = Commit();
            Assert.Equal(1, entry.Bytes.Span[0]);
            snapshots.Add(entry.KeepFrom);
        }

        var image = JournalImage.Read(_store);
        Assert.InRange(snapshots.Count, 3, 100);
        Assert.Equal(1, image.ToEntry().Bytes.Span[0]);
        Assert.Empty(image.Values);
        AssertStoredLeasesAreTheLedgers();
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(2, 20)]
    [InlineData(7, 5)]
    public void Holders_with_long_names_that_take_turns_neither_swell_the_journal_nor_make_snapshots_follow_each_other(
        int holderCount, int changesPerEntry)
    {
        const int NameBytes = 768;
        const int Changes = 4000;
        var holders = Enumerable.Range(0, holderCount).Select(number => $"{number}".PadLeft(NameBytes / 3, '€')).ToList();
        List<bool> isInSnapshot = [];
        var mostBytes = 0L;
        for (var change = 1; change <= Changes; change++)
        {
            Replace(holders[change % holderCount]);
            if (change % changesPerEntry == 0)
            {
                Commit();
                mostBytes = Math.Max(mostBytes, _journal.Bytes);
                isInSnapshot.Add(_journal.IsTakingSnapshot);
            }
        }

        Assert.InRange(mostBytes, 0, 6 * Leases * (NameBytes + EntryFormat.MaxLeaseBytes));
        Assert.InRange(isInSnapshot.Count(isIn => isIn), 1, isInSnapshot.Count * 3 / 4);
        AssertStoredLeasesAreTheLedgers();
    }

    /// <summary>Grants a lease, after releasing the oldest if the pool is full.</summary>
    private void Replace(string? holder)
    {
        _nowMs++;
        if (_held.Count == Leases)
        {
            _ledger.Release(_held.Dequeue(), _nowMs);
        }

        var command = new DecideCommand("flow", new RequestKey(1, (ulong)_nowMs), TtlMs, new LeaseSecret(1, (uint)_nowMs));
        _held.Enqueue(_ledger.Decide(command with { Holder = holder }, _nowMs).Lease!.Value.Id);
    }

    private Entry Commit()
    {
        _journal.Record(_ledger.Records);
        _ledger.ClearRecords();
        var entry = _journal.Seal(default);
        _store.Append(entry);
        _journal.Confirm();
        return entry;
    }

    private void AssertStoredLeasesAreTheLedgers()
    {
        var stored = JournalImage.Read(_store).Leases;
        foreach (var id in _held)
        {
            var lease = _ledger.LiveLeaseIn(id.Slot)!.Value;
            Assert.Equal(lease, stored[id.Slot].ToState(id.Slot) with { Grant = lease.Grant });
        }
    }
}
