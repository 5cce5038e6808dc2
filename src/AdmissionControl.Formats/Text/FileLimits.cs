namespace AdmissionControl.Formats;

/// <summary>The limits that apply to every input file, so that reading one takes bounded time and memory.</summary>
public static class FileLimits
{
    public const int MaxBytes = 256 * 1024 * 1024;

    /// <summary>How deeply lists and maps may be nested.</summary>
    public const int MaxDepth = 32;

    /// <summary>How many scalars, lists and maps a file may hold. A YAML alias counts as all the values that it stands for.</summary>
    public const int MaxValues = 20_000_000;

    public const int MaxNameLength = 1000;

    /// <summary>The largest rate, reward, cost or time. It is low enough that no product of them overflows.</summary>
    public const double MaxNumber = 1e18;
}
