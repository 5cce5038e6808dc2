namespace AdmissionControl.Core;

/// <summary>
/// A request by its ends, in names, which mean the same under every plan. A lease keeps the terms that it was granted on.
/// <see cref="RouteNames"/> turns them into the <see cref="RouteRequest"/> of one model.
/// </summary>
/// <param name="Target">Another node than <paramref name="Source"/>. Neither may be among the nodes to avoid.</param>
/// <param name="Bandwidth">At least 1.</param>
/// <param name="Class">Empty in a request that leaves the class to the model. The terms of a lease always name one.</param>
internal sealed record RouteTerms(string Source, string Target, long Bandwidth, string Class = "")
{
    public RouteLimits Limits { get; init; } = RouteLimits.None;

    /// <summary>Whether the lease's request named no class. Its retry names none either, whichever class is first by then.</summary>
    public bool IsClassImplied { get; init; }

    /// <summary>Whether the bandwidth is also held from the target to the source, over the same links.</summary>
    public bool IsBidirectional { get; init; }

    /// <summary>Whether a second path is held, which shares no link or risk group with the first.</summary>
    public bool HasBackup { get; init; }

    /// <summary>The pools to take whatever their price, or null to search. With it, a request may leave either end empty.</summary>
    public GivenPath? Path { get; init; }
}
