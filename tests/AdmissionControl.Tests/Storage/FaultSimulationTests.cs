using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Storage;

public sealed class FaultSimulationTests
{
    private const int Steps = 300;

    [Fact]
    public void No_fault_loses_a_lease_or_passes_a_capacity()
    {
        var seeds = Repository.Rounds("ADMISSION_SEEDS", byDefault: 500);
        var tally = new Tally();
        var promises = ParallelEnumerable.Range(1, seeds).Sum(seed => (long)Run(seed, new ListStore(), tally));

        TestContext.Current.TestOutputHelper!.WriteLine($"{seeds} seeds: {promises} promises");
        string[] things = ["pool", "link", "node", "class"];
        var edits = things.SelectMany(thing => new[] { $"a plan that dropped a {thing}", $"a plan that renamed a {thing}" });
        tally.AssertAllReached(atLeast: seeds / 100, [.. edits, "a failed write that was stored", "Modify: Refused", "Modify: Changed"]);
        Assert.True(Math.Min(promises, tally["a crash in a snapshot"]) > seeds / 4, "Too few promises were put at risk.");
    }

    [Fact]
    public void Nor_does_one_on_SQLite()
    {
        using var directory = new TempDirectory();
        Assert.True(Enumerable.Range(1, 10).Sum(seed => Run(seed, new SqliteStore(directory[$"{seed}"]), new Tally())) > 0);
    }

    /// <summary>Runs one simulation and disposes of its store. A failure names the seed, so that it can be replayed.</summary>
    /// <returns>How many times a caller was told an expiry that it can rely on.</returns>
    private static int Run(int seed, IJournalStore store, Tally tally)
    {
        using var owned = store;
        var simulation = new FaultSimulation(seed, store, tally);
        try
        {
            simulation.Run(Steps);
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"Seed {seed} failed.", error);
        }

        return simulation.Acknowledged.Acknowledgements;
    }
}
