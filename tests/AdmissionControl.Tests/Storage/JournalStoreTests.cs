using AdmissionControl.Core;
using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Storage;

/// <summary>What every store must do.</summary>
public abstract class JournalStoreTests
{
    /// <summary>Opens the one store of this test, as a new process would.</summary>
    protected abstract IJournalStore Open();

    [Fact]
    public void Entries_of_any_size_come_back_whole_and_in_order()
    {
        int[] sizes = [1, 100, 5_000_000, 4096];
        List<byte[]> written = [.. sizes.Select(size => new Random(size).GetItems<byte>([1, 2, 3, 0], size))];
        using (var store = Open())
        {
            Assert.Empty(store.Read());
            written.Index().ToList().ForEach(entry => store.Append(new Entry(entry.Index + 1, 1, entry.Item)));
        }

        using var again = Open();
        Assert.Equal(written.Select(Convert.ToBase64String), again.Read().Select(entry => Convert.ToBase64String(entry.Bytes.Span)));
    }

    [Fact]
    public void Entries_that_are_no_longer_needed_are_not_read()
    {
        using var store = Open();
        Assert.Empty(store.Read());
        for (var number = 1; number <= 10; number++)
        {
            store.Append(new Entry(number, number < 9 ? 1 : 6, new byte[10_000]));
        }

        Assert.Equal([6, 7, 8, 9, 10], store.Read().Select(entry => entry.Number));
    }

    [Fact]
    public void What_a_restart_reads_follows_the_live_leases_and_not_the_history()
    {
        using (var store = Open())
        {
            Churn(store, kept: 1000, rounds: 100);
        }

        using var again = Open();
        Assert.InRange(again.Read().Sum(entry => entry.Bytes.Length), 1, 1_000_000);
        Assert.Equal(1000, JournalImage.Read(again).Leases.Count);
    }

    /// <summary>In each round, grants 5,000 leases, releases all but those to be kept, and appends one entry.</summary>
    /// <param name="kept">How many leases are live at the end.</param>
    /// <param name="keptUntilTheEnd">How many more stay live until the last round.</param>
    protected static void Churn(IJournalStore store, int kept, int rounds, int keptUntilTheEnd = 0)
    {
        var image = JournalImage.Read(store);
        var journal = new Journal(image, new JournalLimits { SmallestCompactedBytes = 100_000 });
        var ledger = new Ledger(new LedgerLimits(), Plans.Link(long.MaxValue), 1, image.Leases);
        var command = new DecideCommand("flow", Request: default, TtlMs: 1000, Secret: default);
        var held = new Stack<LeaseId>();

        for (var round = 1; round <= rounds; round++)
        {
            for (var lease = 0; lease < 5000; lease++)
            {
                var result = ledger.Decide(command, nowMs: 0);
                held.Push(result.Lease!.Value.Id);
            }

            var toKeep = round < rounds ? kept + keptUntilTheEnd : kept;
            while (held.Count > toKeep)
            {
                ledger.Release(held.Pop(), nowMs: 0);
            }

            AppendEntry();
        }

        // A snapshot that is in progress takes more entries to finish.
        while (journal.HasEntryToSeal)
        {
            AppendEntry();
        }

        void AppendEntry()
        {
            journal.Record(ledger.Records);
            ledger.ClearRecords();
            store.Append(journal.Seal(default));
        }
    }
}
