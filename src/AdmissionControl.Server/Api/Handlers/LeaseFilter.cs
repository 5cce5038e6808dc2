using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Operations;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Which leases a <see cref="LeaseScan"/> finds: those that meet every part. A part that is null matches any lease.</summary>
internal sealed record LeaseFilter
{
    /// <summary>A pool in which the lease holds units, for any of its paths.</summary>
    public string? Pool { get; init; }

    public string? RequestType { get; init; }

    /// <summary>A link on which the lease holds units.</summary>
    public NetworkElement? Link { get; init; }

    /// <summary>A node that one of the lease's pools leaves or reaches.</summary>
    public NetworkElement? Node { get; init; }

    /// <summary>Links and nodes, at one or more of which the lease holds units.</summary>
    public IReadOnlyCollection<NetworkElement>? AtAnyOf { get; init; }

    public string? Label { get; init; }

    /// <summary>Empty matches the leases that have no holder.</summary>
    public string? Holder { get; init; }

    public bool OnlyBroken { get; init; }

    /// <exception cref="Errors.ApiException">A field is too long.</exception>
    public static LeaseFilter Parse(ListLeasesRequest request) => new()
    {
        Pool = ParseName("pool", request.Pool),
        RequestType = ParseName("request_type", request.RequestType),
        Link = ParseName("link", request.Link) is { } link ? NetworkElement.Link(link) : null,
        Node = ParseName("node", request.Node) is { } node ? NetworkElement.Node(node) : null,
        Label = RequestFields.ParseLabel(request.Label),
        Holder = ParseName("holder", request.Holder),
        OnlyBroken = request.Broken,
    };

    public bool MatchesHolder(string? holder) => Holder is null || Holder == (holder ?? "");

    public bool MatchesLabel(string? label) => Label is null || Label == label;

    /// <summary>Tests the parts that depend only on what the lease holds. Call it under the ledger's lock.</summary>
    public bool MatchesUnits(Grant grant, Ledger ledger)
    {
        if (RequestType is not null && RequestType != grant.RequestType)
        {
            return false;
        }

        if (OnlyBroken && !ledger.IsBroken(grant))
        {
            return false;
        }

        if (Pool is not null && !HoldsUnitsIn(grant, Pool))
        {
            return false;
        }

        if (Link is { } link && !ledger.HoldsUnitsAt(grant, link))
        {
            return false;
        }

        if (Node is { } node && !ledger.HoldsUnitsAt(grant, node))
        {
            return false;
        }

        return AtAnyOf is null || HoldsUnitsAtAny(grant, AtAnyOf, ledger);
    }

    private static string? ParseName(string field, string name)
    {
        RequestFields.CheckLength(field, name, FileLimits.MaxNameLength);
        return name.Length == 0 ? null : name;
    }

    private static bool HoldsUnitsIn(Grant grant, string pool) => grant.Uses.Any(use => use.Pool == pool);

    private static bool HoldsUnitsAtAny(Grant grant, IEnumerable<NetworkElement> elements, Ledger ledger) =>
        elements.Any(element => ledger.HoldsUnitsAt(grant, element));
}
