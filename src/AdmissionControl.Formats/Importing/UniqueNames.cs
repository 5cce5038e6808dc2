namespace AdmissionControl.Formats;

/// <summary>
/// Hands out names that a model accepts: distinct, and not too long. A label may hold any character, so the name that is joined from two
/// labels can equal the name that is joined from two others.
/// </summary>
internal sealed class UniqueNames
{
    // This leaves room for the number that makes a name distinct.
    private const int MaxStemLength = FileLimits.MaxNameLength - 20;

    private readonly HashSet<string> _reserved = [];

    /// <summary>Returns the preferred name, cut if it is too long, and with a number added if it is already reserved.</summary>
    public string Reserve(string preferred)
    {
        var stem = SafeText.Truncate(preferred, MaxStemLength);
        var name = stem;
        var number = _reserved.Count + 1;
        while (_reserved.Contains(name))
        {
            name = $"{stem} #{number}";
            number++;
        }

        _reserved.Add(name);
        return name;
    }
}
