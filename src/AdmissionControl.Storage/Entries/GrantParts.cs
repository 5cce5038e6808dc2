using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>
/// The parts of a grant that <see cref="GrantReader"/> has read so far. If one that is needed is missing, putting them together throws
/// <see cref="KeyNotFoundException"/>.
/// </summary>
internal struct GrantParts()
{
    public Grant? Shared { get; set; }

    public RouteTerms? Route { get; set; }

    public RouteLimits Limits { get; set; } = RouteLimits.None;

    public bool IsBidirectional { get; set; }

    public bool HasBackup { get; set; }

    public GivenPath? GivenPath { get; set; }

    public GrantedHop[] Hops { get; set; } = [];

    public ExtraPaths ExtraPaths { get; set; } = ExtraPaths.None;

    public string? Label { get; set; }

    public Modification? Modification { get; set; }

    public RouteTerms? FirstTerms { get; set; }

    public Grant? Old { get; set; }

    public bool WasWithoutRoom { get; set; }

    public readonly Grant ToGrant()
    {
        var modification = Modification;
        if (modification is not null)
        {
            modification = modification with { FirstTerms = FirstTerms, Old = Old, WasWithoutRoom = WasWithoutRoom };
        }

        if (Shared is not null)
        {
            return Shared.ForLease(Label, modification);
        }

        if (Hops.Length == 0)
        {
            throw new KeyNotFoundException("A grant has neither a pattern nor a path.");
        }

        return new Grant(ToTerms(), Hops, Label) { ExtraPaths = ExtraPaths, Modification = modification };
    }

    public readonly RouteTerms ToTerms()
    {
        if (Route is null)
        {
            throw new KeyNotFoundException("A grant has a path but no terms.");
        }

        return Route with { Limits = Limits, IsBidirectional = IsBidirectional, HasBackup = HasBackup, Path = GivenPath };
    }
}
