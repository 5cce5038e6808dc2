using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Plans;
using AdmissionControl.Server.Security;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>The call SetLinkState, which sets a link or a node down or up.</summary>
internal sealed class LinkStateHandler(DomainRouter router)
{
    public Task<SetLinkStateResponse> SetLinkStateAsync(SetLinkStateRequest request, CallContext call) =>
        router.RouteOperatorCallAsync(request, request.Domain, call, domain => SetLocallyAsync(domain, request, call));

    public static ApiException UnknownElementError(NetworkElement element, Model model)
    {
        return new ApiException(StatusCode.NotFound, element.KindName(), $"the model has no {element.Describe()}{Hint(element, model)}");
    }

    private static string Hint(NetworkElement element, Model model)
    {
        if (element.Kind == ElementKind.Link && NetworkElement.Node(element.Name).IsIn(model))
        {
            return "; that is a node";
        }

        if (model.Pools.FirstOrDefault(pool => pool.Name == element.Name) is not { } namedPool)
        {
            return Spelling.Suggest(FindLinkByEnds(element, model), element.NamesOfItsKindIn(model));
        }

        if (namedPool.Ends is null)
        {
            return "; that is a pool without \"from\" and \"to\", which a capacity of 0 closes";
        }

        return $"; that is a pool of the link {SafeText.Quote(namedPool.Ends.Link)}";
    }

    /// <summary>A caller may well name a link by its ends, in either order.</summary>
    /// <returns>The name of such a link, or else the name that was given.</returns>
    private static string FindLinkByEnds(NetworkElement element, Model model)
    {
        if (element.Kind != ElementKind.Link)
        {
            return element.Name;
        }

        var match = model.Pools.Select(pool => pool.Ends).FirstOrDefault(ends => ends is not null && NamesEnds(element.Name, ends));
        return match?.Link ?? element.Name;
    }

    private static bool NamesEnds(string name, PoolEnds ends) => name == $"{ends.From}-{ends.To}" || name == $"{ends.To}-{ends.From}";

    private static async Task<SetLinkStateResponse> SetLocallyAsync(Domain domain, SetLinkStateRequest request, CallContext call)
    {
        var element = ParseElement(request);
        var caller = CallerAuthenticator.DescribeCaller(call.Http);
        Change change;
        try
        {
            change = await domain.DurableLedger.RunAsync(session => SetState(session, element, request.Up));
        }
        catch (ApiException)
        {
            domain.Log.ChangeInDoubt($"the state of the {element.Describe()}", caller);
            throw;
        }

        if (!change.IsKnown)
        {
            throw UnknownElementError(element, change.Status.ServingPlan.Model);
        }

        if (change.HasChanged)
        {
            domain.Log.LinkStateSet(element.Describe(), request.Up ? "up" : "down", caller);
        }

        var response = new SetLinkStateResponse
        {
            Changed = change.HasChanged,
            Pools = { change.Pools.Select(pool => StatusHandlers.ToPoolStatus(change.Status, pool)) },
        };
        if (!request.Up)
        {
            var brokenHere = new ListLeasesRequest { Link = request.Link, Node = request.Node, Broken = true };
            var page = await LeaseHandlers.ListLocallyAsync(domain, brokenHere, call.Cancellation);
            response.Leases.AddRange(page.Leases);
            response.NextPageToken = page.NextPageToken;
        }

        return response;
    }

    private static NetworkElement ParseElement(SetLinkStateRequest request)
    {
        var hasLink = request.Link.Length > 0;
        var hasNode = request.Node.Length > 0;
        if (hasLink == hasNode)
        {
            throw ApiException.InvalidArgument("link", "give either a link or a node");
        }

        if (hasLink)
        {
            return NetworkElement.Link(RequestFields.RequireName("link", request.Link));
        }

        return NetworkElement.Node(RequestFields.RequireName("node", request.Node));
    }

    private static Change SetState(LedgerSession session, NetworkElement element, bool isUp)
    {
        var isKnown = session.Knows(element);
        var hasChanged = false;
        if (isKnown)
        {
            hasChanged = session.SetLinkState(element, isUp);
        }

        return new Change(isKnown, hasChanged, LedgerStatus.Capture(session), [.. session.Ledger.PoolsOf(element)]);
    }

    /// <param name="Status">The status just after the change.</param>
    /// <param name="Pools">The element's pools, as indexes into those of the status.</param>
    private sealed record Change(bool IsKnown, bool HasChanged, LedgerStatus Status, int[] Pools);
}
