using System.Buffers.Binary;
using AdmissionControl.Core;
using AdmissionControl.Storage;
using AdmissionControl.Tests.Core;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Storage;

/// <summary>Version 2 of the journal: when it is written, and that paths and labels do not keep a journal from being compacted.</summary>
public sealed class RoutedJournalTests : IDisposable
{
    private readonly ListStore _store = new();
    private readonly JournalImage _image = new("test");
    private readonly Journal _journal;
    private readonly LedgerDriver _driver;

    public RoutedJournalTests()
    {
        _journal = new Journal(_image, new JournalLimits { SmallestCompactedBytes = 10_000, SnapshotStep = 4 });
        _driver = new LedgerDriver(Plans.Link(100), leases: _image.Leases);
    }

    public void Dispose() => _store.Dispose();

    [Fact]
    public void Only_an_entry_with_a_label_a_hop_or_a_route_has_the_new_version()
    {
        _driver.Decide(requestId: "plain");
        Assert.Equal(1, CommitAndGetVersion());

        var labelled = _driver.Decide(label: "text");
        Assert.Equal(2, CommitAndGetVersion());

        _driver.Release(labelled);
        _driver.Decide();
        Assert.Equal(1, CommitAndGetVersion());

        _driver.Swap(Triangle());
        _driver.Decide();
        Assert.Equal(2, CommitAndGetVersion());

        // The hops of this route are defined already.
        _driver.Route(20);
        Commit();
        _driver.Route(20);
        Assert.Equal(2, CommitAndGetVersion());
    }

    [Fact]
    public void An_export_has_the_old_version_again_once_the_leases_that_need_the_new_are_forgotten()
    {
        _driver.Decide();
        _driver.Swap(Triangle());
        _driver.Release(_driver.Route(new RouteTerms("a", "c", 1), "remembered"));
        Commit();
        Assert.Equal(2, JournalImage.Read(_store).ToEntry().Bytes.Span[0]);

        _driver.Ledger.Sweep(new LedgerLimits().RememberEndedMs);
        Commit();
        Assert.Equal(1, JournalImage.Read(_store).ToEntry().Bytes.Span[0]);
    }

    [Fact]
    public void An_entry_of_a_later_version_is_refused_before_any_of_it_is_applied()
    {
        _driver.Decide();
        var later = WithByte(Commit(), position: 0, EntryFormat.Version + 1);
        var image = new JournalImage("test");

        var error = Assert.Throws<UnreadableStoreException>(() => image.Apply(later));

        Assert.Contains("has format version 3, and this release reads up to 2", error.Message);
        Assert.Equal(0, image.Leases.Count);
    }

    [Fact]
    public void A_wrong_byte_in_a_definition_or_a_grant_is_read_or_reported_as_damage()
    {
        _driver.Swap(Triangle());
        var limits = new RouteLimits { MaxHops = 3, MaxLatencyNs = 5_000_000, AvoidLinks = ["direct"], AvoidNodes = ["island"] };
        _driver.Decide(label: "typed");
        _driver.Route(new RouteTerms("a", "c", 1) { Limits = limits }, label: "routed");
        var entry = Commit();

        // With 0xff, a count or a length becomes huge or negative, and a tag or a number unknown.
        for (var position = 1; position < entry.Bytes.Length - EntryFormat.ChecksumBytes; position++)
        {
            var damaged = WithByte(entry, position, 0xff);
            var error = Record.Exception(() => new JournalImage("test").Apply(damaged));
            Assert.True(error is null or UnreadableStoreException, $"Byte {position}: {error}");
        }
    }

    [Fact]
    public void The_journal_stays_small_however_many_labels_and_renamed_pools_come_and_go()
    {
        var mostBytes = 0L;
        for (var round = 0; round < 1000; round++)
        {
            _driver.Swap(Of(Arc("a", "c", 1) with { Name = $"{round}".PadLeft(500) }));
            _driver.Release(_driver.Route(new RouteTerms("a", "c", 1), label: $"{round}"));
            Commit();
            mostBytes = Math.Max(mostBytes, _journal.Bytes);
        }

        Assert.InRange(mostBytes, 10_000, 20_000);
    }

    [Fact]
    public void Large_leases_neither_stall_a_snapshot_nor_make_one_follow_another()
    {
        const int Leases = 1000;
        const int LeaseBytes = 900;
        const int Rounds = 1000;
        _driver.Swap(Of(Arc("a", "c", Leases)));
        Queue<DecideResult> held = [];
        var mostBytes = 0L;
        var entriesInSnapshots = 0;
        for (var round = 0; round < Rounds; round++)
        {
            for (var change = 0; change < 20; change++)
            {
                if (held.Count == Leases)
                {
                    _driver.Release(held.Dequeue());
                }

                held.Enqueue(_driver.Route(new RouteTerms("a", "c", 1), label: new string('€', 256)));
            }

            Assert.InRange(Commit().Bytes.Length, 0, 50 * LeaseBytes);
            mostBytes = Math.Max(mostBytes, _journal.Bytes);
            entriesInSnapshots += _journal.IsTakingSnapshot ? 1 : 0;
        }

        Assert.InRange(mostBytes, 0, 5 * Leases * LeaseBytes);
        Assert.InRange(entriesInSnapshots, 1, Rounds * 3 / 4);
        Assert.Equal(Leases, JournalImage.Read(_store).CountLiveLeases());
    }

    /// <summary>A copy of an entry with one byte changed, and a checksum that matches.</summary>
    private static Entry WithByte(Entry entry, int position, int value)
    {
        var bytes = entry.Bytes.ToArray();
        bytes[position] = (byte)value;
        var checksum = EntryFormat.ComputeChecksum(entry.Number, entry.KeepFrom, bytes.AsSpan(..^EntryFormat.ChecksumBytes));
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^EntryFormat.ChecksumBytes), checksum);
        return entry with { Bytes = bytes };
    }

    private int CommitAndGetVersion() => Commit().Bytes.Span[0];

    private Entry Commit()
    {
        _journal.Record(_driver.Ledger.Records);
        _driver.Ledger.ClearRecords();
        var entry = _journal.Seal(default);
        _store.Append(entry);
        _journal.Confirm();
        return entry;
    }
}
