using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Storage;

namespace AdmissionControl.Server;

/// <summary>
/// What the server knows, from one reading of its store until a write fails. Memory is then ahead of the store, so all of
/// it is dropped and read again.
/// </summary>
/// <param name="journal">Null with the memory store.</param>
internal sealed class Term(Ledger ledger, Journal? journal, SteadyClock clock, PlanHistory plans, ServingPlan serving)
{
    private const string CapacityKey = "capacity/";

    public Ledger Ledger => ledger;

    /// <summary>When it began to serve.</summary>
    public DateTimeOffset Start { get; private set; }

    public Journal? Journal => journal;

    public SteadyClock Clock => clock;

    public PlanHistory Plans => plans;

    public ServingPlan Serving { get; private set; } = serving;

    public SecretSource Secrets { get; } = new();

    /// <summary>The time of the step that is running, or else of the last.</summary>
    public long NowMs { get; set; } = clock.NowMs;

    /// <summary>The time in the last entry that was sealed.</summary>
    public long SealedMs { get; private set; } = clock.NowMs;

    public void StartNow()
    {
        NowMs = clock.NowMs;
        Start = clock.ToWallTime(NowMs);
    }

    /// <param name="file">Null if the plan did not come from the file that the server was told to serve.</param>
    public ServingPlan Swap(LoadedPlan plan, PreparedPlan prepared, PackedPlan packed, FileId? file)
    {
        ledger.Swap(prepared, NowMs);
        plans.Add(packed, file);
        return Serving = new ServingPlan(plan, packed.Kept);
    }

    /// <summary>Reads back what <see cref="TrySetCapacity"/> stored: for each pool, a value that is its capacity in decimal.</summary>
    public static void RestoreCapacities(Dictionary<string, byte[]> values, Ledger ledger)
    {
        foreach (var (key, value) in values.Where(value => value.Key.StartsWith(CapacityKey, StringComparison.Ordinal)))
        {
            ledger.SetCapacity(key[CapacityKey.Length..], long.Parse(value, provider: null));
        }
    }

    /// <param name="capacity">Null goes back to the model's, and may name a pool that has since left it.</param>
    /// <returns>False if there is no such pool.</returns>
    public bool TrySetCapacity(string pool, long? capacity)
    {
        var isKnown = Serving.Loaded.Plan.Model.Pools.Any(known => known.Name == pool)
            || (capacity is null && ledger.Capacities.ContainsKey(pool));
        if (isKnown)
        {
            ledger.SetCapacity(pool, capacity);
            journal?.Set(CapacityKey + pool, capacity is null ? null : Encoding.ASCII.GetBytes($"{capacity}"));
        }

        return isKnown;
    }

    public Entry Seal()
    {
        SealedMs = clock.NowMs;
        return journal!.Seal(clock.StampOf(SealedMs));
    }
}
