namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>A unit of speed in one of its spellings.</summary>
internal sealed record WrittenUnit(string Text, decimal BitsPerSecond)
{
    public static WrittenUnit Draw(Random random)
    {
        var (prefix, size) = random.Pick(("k", 1e3m), ("K", 1e3m), ("M", 1e6m), ("M", 1e6m), ("G", 1e9m), ("G", 1e9m), ("", 1m));
        return new WrittenUnit(prefix + random.Pick("bps", "bit/s", "b/s", "bits/sec"), size);
    }
}
