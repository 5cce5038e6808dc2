namespace AdmissionControl.Tests;

/// <summary>Counts the situations that a random test reaches, so that it fails if it stops reaching one. Threads may share it.</summary>
internal sealed class Tally
{
    private readonly Lock _lock = new();
    private readonly SortedDictionary<string, long> _counts = new(StringComparer.Ordinal);

    public long this[string situation] => _counts.GetValueOrDefault(situation);

    /// <summary>Runs a test once for each seed. A failure names the seed, so that it can be replayed.</summary>
    public static Tally OfSeeds(int byDefault, Action<Random, Tally> test)
    {
        var tally = new Tally();
        var seeds = Repository.Rounds("ADMISSION_SEEDS", byDefault);
        for (var seed = 1; seed <= seeds; seed++)
        {
            try
            {
                test(new Random(seed), tally);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Seed {seed} failed.", error);
            }
        }

        return tally;
    }

    /// <summary>A situation that is offered here at all must be reached, even if its condition is never true.</summary>
    public void Count(string situation, bool isReached = true)
    {
        lock (_lock)
        {
            _counts[situation] = this[situation] + (isReached ? 1 : 0);
        }
    }

    public void Print() =>
        TestContext.Current.TestOutputHelper!.WriteLine(string.Join('\n', _counts.Select(count => $"{count.Value,10} {count.Key}")));

    /// <summary>Prints the counts, and asserts that each situation was reached often enough.</summary>
    /// <param name="expected">Situations that must be among them.</param>
    public void AssertAllReached(int atLeast, params IEnumerable<string> expected)
    {
        Print();
        var rare = _counts.Keys.Union(expected).Where(situation => this[situation] < atLeast).ToList();
        Assert.True(rare.Count == 0, $"The test no longer reaches: {string.Join("; ", rare)}");
    }
}
