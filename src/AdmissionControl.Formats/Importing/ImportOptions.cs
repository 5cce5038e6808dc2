namespace AdmissionControl.Formats;

/// <summary>The choices of <c>admission import</c>. An option that is null has its default.</summary>
public sealed record ImportOptions
{
    /// <summary>The default of <see cref="Paths"/>.</summary>
    public const int DefaultPaths = 4;

    /// <summary>The default of <see cref="Pairs"/> when the demands come from a gravity model. It covers every pair of 50 nodes.</summary>
    public const int DefaultGravityPairs = 2500;

    /// <summary>A file of demands that replace the network's own.</summary>
    public SourceFile? Demands { get; init; }

    /// <summary>The capacity to assume for each link whose capacity is not known.</summary>
    public Speed? Capacity { get; init; }

    /// <summary>Whether both directions of a link share one pool.</summary>
    public bool Shared { get; init; }

    /// <summary>How many shortest paths each demand gets. If this or <see cref="By"/> is set, the file's own paths are ignored.</summary>
    public int? Paths { get; init; }

    /// <summary>How the length of a path is measured. The default is by hops.</summary>
    public PathLength? By { get; init; }

    /// <summary>How many of the largest demands to keep, one for each ordered pair of nodes.</summary>
    public int? Pairs { get; init; }

    /// <summary>The traffic to offer, as a multiple of the most that the network can carry.</summary>
    public double? Load { get; init; }

    /// <summary>The classes to divide each demand among. The default is three that are sized to the links.</summary>
    public IReadOnlyList<ServiceClass>? Classes { get; init; }

    /// <summary>Whether a graph is to have no forecast of traffic. Only <see cref="GraphImporter"/> reads this.</summary>
    internal bool NoDemands { get; init; }

    /// <summary>The unit of the model. The default is Mbit/s, or a smaller one if a link or a class needs that.</summary>
    internal ModelUnit? ModelUnit { get; init; }

    /// <summary>What the user has said about the network file.</summary>
    internal TableOptions LinkTable { get; init; } = TableOptions.None;

    /// <summary>What the user has said about the demands.</summary>
    internal TableOptions DemandTable { get; init; } = TableOptions.None;
}
