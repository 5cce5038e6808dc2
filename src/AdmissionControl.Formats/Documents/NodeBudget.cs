namespace AdmissionControl.Formats;

/// <summary>Enforces <see cref="FileLimits.MaxDepth"/> and <see cref="FileLimits.MaxValues"/> while a file is parsed.</summary>
internal sealed class NodeBudget
{
    /// <summary>The number of values counted so far.</summary>
    public long Spent { get; private set; }

    /// <summary>Counts values that were found at a depth of nesting.</summary>
    /// <exception cref="SyntaxException">A limit is exceeded.</exception>
    public void Spend(long values, int depth, int line)
    {
        if (depth > FileLimits.MaxDepth)
        {
            throw new SyntaxException(line, $"nested deeper than the limit of {FileLimits.MaxDepth} levels");
        }

        Spent += values;
        if (Spent > FileLimits.MaxValues)
        {
            throw new SyntaxException(line, $"more than the limit of {FileLimits.MaxValues:N0} values, counting what aliases stand for");
        }
    }
}
