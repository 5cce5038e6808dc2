namespace AdmissionControl.Tests.Compatibility;

/// <summary>Compares what this build offers with what the last release offered. Each is a list of facts, one to a line.</summary>
internal static class Baseline
{
    /// <summary>Fails, and names them, if any released facts are missing. New facts pass.</summary>
    public static void AssertStillOffered(string name, IEnumerable<string> facts)
    {
        var offered = new SortedSet<string>(facts, StringComparer.Ordinal);
        SaveListing(name, offered);

        var released = File.ReadAllLines(Repository.PathOf($"tests/AdmissionControl.Tests/Compatibility/Baselines/{name}.txt"));
        Assert.NotEmpty(released);
        var missing = released.Except(offered).ToList();
        if (missing.Count > 0)
        {
            Assert.Fail($"Released in {name}.txt, but gone or changed (see docs/compatibility.md):\n  {string.Join("\n  ", missing)}");
        }
    }

    /// <summary>At a release, .ci/move-baselines makes these listings the new baselines.</summary>
    private static void SaveListing(string name, IEnumerable<string> facts)
    {
        var directory = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "listings"));
        File.WriteAllLines(Path.Combine(directory.FullName, $"{name}.txt"), facts);
    }
}
