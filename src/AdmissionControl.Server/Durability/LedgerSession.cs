using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Server.Plans;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// All that the server holds in memory for a domain that it serves: the ledger, its journal, its clock and its plans. A session
/// begins with a reading of the store, and ends when a write fails, another replica takes over or the server stops. After a failed
/// write, memory is ahead of the store, so the whole session is dropped and a new one is read.
/// </summary>
/// <remarks>It has no lock of its own. Change it only in an action that <see cref="DurableLedger"/> runs.</remarks>
/// <param name="journal">Null if leases are kept in memory only.</param>
internal sealed class LedgerSession(
    Ledger ledger, Journal? journal, SteadyClock clock, PlanHistory history, ServingPlan servingPlan, LeaseEventLog events)
{
    // Each capacity override is a named value of the journal: this prefix and the pool's name, with the capacity in decimal.
    private const string OverrideKeyPrefix = "capacity/";

    // So is each link or node that is down: one of these prefixes and its name, with an empty value.
    private const string DownLinkKeyPrefix = "down/link/";
    private const string DownNodeKeyPrefix = "down/node/";

    public Ledger Ledger => ledger;

    public Journal? Journal => journal;

    public SteadyClock Clock => clock;

    public PlanHistory History => history;

    /// <summary>What watches are told of. It may be read outside an action.</summary>
    public LeaseEventLog Events => events;

    public ServingPlan ServingPlan { get; private set; } = servingPlan;

    public LeaseSecretGenerator Secrets { get; } = new();

    /// <summary>When the session began to serve.</summary>
    public DateTimeOffset StartTime { get; private set; }

    /// <summary>The ledger's time for the action that is running, or else for the last one.</summary>
    public long NowMs { get; set; } = clock.NowMs;

    /// <summary>The ledger's time in the last entry that was sealed.</summary>
    public long LastSealedMs { get; private set; } = clock.NowMs;

    /// <summary>Gives a new ledger what <see cref="TrySetCapacity"/> and <see cref="SetLinkState"/> stored.</summary>
    public static void RestoreOverrides(Dictionary<string, byte[]> journalValues, Ledger ledger)
    {
        foreach (var (key, value) in journalValues)
        {
            if (key.StartsWith(OverrideKeyPrefix, StringComparison.Ordinal))
            {
                ledger.SetCapacity(key[OverrideKeyPrefix.Length..], long.Parse(value, provider: null));
            }
            else if (key.StartsWith(DownLinkKeyPrefix, StringComparison.Ordinal))
            {
                ledger.SetLinkState(NetworkElement.Link(key[DownLinkKeyPrefix.Length..]), isUp: false);
            }
            else if (key.StartsWith(DownNodeKeyPrefix, StringComparison.Ordinal))
            {
                ledger.SetLinkState(NetworkElement.Node(key[DownNodeKeyPrefix.Length..]), isUp: false);
            }
        }
    }

    public void MarkStarted()
    {
        NowMs = clock.NowMs;
        StartTime = clock.ToWallTime(NowMs);
    }

    /// <summary>Makes a plan the serving one, and adds it to the history.</summary>
    /// <param name="file">Null unless the plan came from the server's own file.</param>
    public ServingPlan SwapPlan(LoadedPlan plan, PreparedPlan prepared, CompressedPlan compressed, FileId? file)
    {
        ledger.Swap(prepared, NowMs);
        history.Add(compressed, file);
        ServingPlan = new ServingPlan(plan, compressed.Info);

        // The new model may put a pool that is in use on a link that is down.
        if (ledger.DownElements.Count > 0)
        {
            events.AppendBreakage(element: null, journal?.Stored);
        }

        return ServingPlan;
    }

    /// <summary>Sets or clears a pool's capacity override.</summary>
    /// <param name="capacity">Null clears the override, even that of a pool that has left the model.</param>
    /// <returns>False if there is no such pool.</returns>
    public bool TrySetCapacity(string pool, long? capacity)
    {
        var isInModel = ServingPlan.Model.Pools.Any(known => known.Name == pool);
        var clearsAnOverride = capacity is null && ledger.Capacities.ContainsKey(pool);
        if (!isInModel && !clearsAnOverride)
        {
            return false;
        }

        ledger.SetCapacity(pool, capacity);
        var value = capacity is null ? null : Encoding.ASCII.GetBytes($"{capacity}");
        journal?.Set(OverrideKeyPrefix + pool, value);
        return true;
    }

    /// <summary>Whether a link or a node is in the serving model, or has left it while it was down.</summary>
    public bool Knows(NetworkElement element) => element.IsIn(ServingPlan.Model) || ledger.DownElements.Contains(element);

    /// <summary>Sets a link or a node down or up, and stores that.</summary>
    /// <returns>Whether its state changed.</returns>
    public bool SetLinkState(NetworkElement element, bool isUp)
    {
        var hasChanged = ledger.SetLinkState(element, isUp);
        if (!hasChanged)
        {
            return false;
        }

        var prefix = element.Kind == ElementKind.Link ? DownLinkKeyPrefix : DownNodeKeyPrefix;
        journal?.Set(prefix + element.Name, isUp ? null : []);
        if (!isUp)
        {
            events.AppendBreakage(element, journal?.Stored);
        }

        return true;
    }

    /// <summary>Moves the ledger's new records into the journal's open entry, and its lost leases into the event log.</summary>
    public void MoveRecordsToJournal()
    {
        journal?.Record(ledger.Records);
        events.Append(ledger.LostLeases, journal?.Stored);
        ledger.ClearRecords();
    }

    /// <summary>Closes the journal's open entry with the present time, ready to be appended to the store.</summary>
    public Entry SealEntry()
    {
        LastSealedMs = clock.NowMs;
        return journal!.Seal(clock.ToStamp(LastSealedMs));
    }
}
