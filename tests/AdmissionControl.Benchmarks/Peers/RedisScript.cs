namespace AdmissionControl.Benchmarks;

/// <summary>One of the Redis peer's Lua libraries, and how many operations a call to it carries.</summary>
internal sealed record RedisScript(string FileName, int BatchSize)
{
    public static RedisScript Batched { get; } = new("batched.lua", ExchangeLoad.BatchSize);

    public static RedisScript Unary { get; } = new("unary.lua", BatchSize: 1);

    public string ReadSource()
    {
        using var reader = new StreamReader(typeof(RedisScript).Assembly.GetManifestResourceStream(FileName)!);
        return reader.ReadToEnd();
    }
}
