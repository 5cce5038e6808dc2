using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Storage;

public sealed class FaultSimulationTests
{
    private const int Steps = 300;

    [Fact]
    public void No_fault_loses_a_lease_or_passes_a_capacity()
    {
        var seeds = Repository.Rounds("ADMISSION_SEEDS", byDefault: 500);
        var runs = ParallelEnumerable.Range(1, seeds).Select(seed => Run(seed, new ListStore())).ToList();
        long[] totals = [runs.Sum(run => (long)run.Acknowledgements), runs.Sum(run => run.Writes), runs.Sum(run => run.Crashes),
            runs.Sum(run => run.CrashesInASnapshot), runs.Sum(run => run.RoutedGrants)];
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{seeds} seeds: {totals[0]} promises, {totals[1]} writes, {totals[2]} crashes, {totals[3]} of them in a snapshot, "
            + $"{totals[4]} routed grants");
        Assert.All(totals, total => Assert.True(total > seeds / 4, "The simulation no longer reaches what it is meant to test."));
    }

    [Fact]
    public void Nor_does_one_on_SQLite()
    {
        using var directory = new TempDirectory();
        Assert.True(Enumerable.Range(1, 10).Sum(seed => Run(seed, new SqliteStore(directory[$"{seed}"])).Acknowledgements) > 0);
    }

    /// <summary>Runs one simulation and disposes of its store. A failure names the seed, so that it can be replayed.</summary>
    private static RunCounts Run(int seed, IJournalStore store)
    {
        using var owned = store;
        var simulation = new FaultSimulation(seed, store);
        try
        {
            simulation.Run(Steps);
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"Seed {seed} failed.", error);
        }

        var acknowledgements = simulation.Acknowledged.Acknowledgements;
        return new RunCounts(
            acknowledgements, simulation.Writes, simulation.Crashes, simulation.CrashesInASnapshot, simulation.RoutedGrants);
    }

    private sealed record RunCounts(int Acknowledgements, int Writes, int Crashes, int CrashesInASnapshot, int RoutedGrants);
}
