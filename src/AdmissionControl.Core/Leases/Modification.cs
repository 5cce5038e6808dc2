namespace AdmissionControl.Core;

/// <summary>What a lease keeps of having been modified.</summary>
/// <param name="Revision">One more than the number of changes.</param>
/// <param name="Fingerprint">A hash of the call that made this revision, by which its repeat is known.</param>
internal sealed record Modification(long Revision, ulong Fingerprint)
{
    /// <summary>The lease's first terms, by which a repeat of its Decide is known. It is null if they are unchanged.</summary>
    public RouteTerms? FirstTerms { get; init; }

    /// <summary>Whether the call only gave units back, where nothing had room. Its repeat has none to give, but succeeds too.</summary>
    public bool WasWithoutRoom { get; init; }

    /// <summary>The grant before this one, while the lease holds both. It has no label and no modification of its own.</summary>
    public Grant? Old { get; init; }
}
