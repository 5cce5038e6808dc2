namespace AdmissionControl.Formats;

/// <summary>A caller of the server, and how it proves who it is. If it has both a token and a certificate, it must present both.</summary>
/// <param name="Token">The caller's bearer token, if it has one.</param>
/// <param name="Certificate">A name in the caller's client certificate, if it has one.</param>
public sealed record Credential(string Name, Role Role, string? Token, string? Certificate)
{
    /// <summary>The only domains that the caller may use, or null if it may use all of them.</summary>
    public IReadOnlyList<string>? Domains { get; init; }

    public bool MayUse(string domain) => Domains is null || Domains.Contains(domain);

    /// <summary>Returns only the name, so that the token cannot reach a log.</summary>
    public override string ToString() => Name;
}
