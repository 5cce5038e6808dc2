using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;

namespace AdmissionControl.Core;

/// <summary>Translates between the names in <see cref="RouteTerms"/> and the positions in a <see cref="RouteRequest"/>.</summary>
internal static class RouteNames
{
    /// <param name="unknown">The first name that the model does not have.</param>
    public static bool TryResolve(Model model, RouteTerms terms, out RouteRequest request, [NotNullWhen(false)] out UnknownName? unknown)
    {
        var graph = model.Graph;
        var limits = terms.Limits;
        var serviceClass = terms.Class.Length == 0 ? 0 : model.Routing.FindClass(terms.Class);

        // A model in which no pool has ends may still describe nodes, but it has nothing to route over.
        var source = graph.IsEmpty ? -1 : graph.FindNode(terms.Source);
        request = new RouteRequest(source, graph.FindNode(terms.Target), terms.Bandwidth, serviceClass)
        {
            MaxHops = limits.MaxHops,
            MaxLatencyNs = limits.MaxLatencyNs,
            AvoidLinks = FindAll(limits.AvoidLinks, graph, static (graph, name) => graph.FindLink(name)),
            AvoidNodes = FindAll(limits.AvoidNodes, graph, static (graph, name) => graph.FindNode(name)),
            IsBidirectional = terms.IsBidirectional,
            HasBackup = terms.HasBackup,
        };

        unknown = FindUnknown(terms, request);
        return unknown is null;
    }

    /// <summary>
    /// Resolves the terms of a lease, although the model may have lost some of their names. What has gone need not be avoided, and the
    /// first class stands in for one that has gone.
    /// </summary>
    /// <returns>False if the model has lost one of the lease's ends.</returns>
    public static bool TryResolveWhatRemains(Model model, RouteTerms terms, out RouteRequest request)
    {
        if (TryResolve(model, terms, out request, out _))
        {
            return true;
        }

        var limits = terms.Limits with
        {
            AvoidLinks = terms.Limits.AvoidLinks.RemoveAll(link => model.Graph.FindLink(link) < 0),
            AvoidNodes = terms.Limits.AvoidNodes.RemoveAll(node => model.Graph.FindNode(node) < 0),
        };
        var className = request.Class < 0 ? "" : terms.Class;
        return TryResolve(model, terms with { Class = className, Limits = limits }, out request, out _);
    }

    /// <returns>The first name to avoid that the graph does not have, or null if it has them all.</returns>
    public static UnknownName? FindUnknownIn(RouteLimits limits, RoutingGraph graph)
    {
        if (limits.AvoidLinks.FirstOrDefault(name => graph.FindLink(name) < 0) is { } link)
        {
            return new UnknownName(RouteField.AvoidLinks, link);
        }

        if (limits.AvoidNodes.FirstOrDefault(name => graph.FindNode(name) < 0) is { } node)
        {
            return new UnknownName(RouteField.AvoidNodes, node);
        }

        return null;
    }

    /// <summary>The terms for a lease to keep. They use the model's own strings, so that a lease holds no copy of any name.</summary>
    /// <param name="request">What <paramref name="asked"/> resolved to.</param>
    public static RouteTerms ToLeaseTerms(Model model, RouteTerms asked, in RouteRequest request)
    {
        var graph = model.Graph;
        var limits = asked.Limits;
        if (!request.AvoidLinks.IsEmpty || !request.AvoidNodes.IsEmpty)
        {
            limits = limits with
            {
                AvoidLinks = NameAll(request.AvoidLinks.Span, graph.Links),
                AvoidNodes = NameAll(request.AvoidNodes.Span, graph.Nodes),
            };
        }

        var className = model.Routing.Classes[request.Class].Name;
        return new RouteTerms(graph.Nodes[request.Source], graph.Nodes[request.Target], request.Bandwidth, className)
        {
            Limits = limits,
            IsClassImplied = asked.Class.Length == 0,
            IsBidirectional = asked.IsBidirectional,
            HasBackup = asked.HasBackup,
            Path = asked.Path,
        };
    }

    /// <summary>Whether a request asks for what a lease was granted. The model may since have lost any of the names.</summary>
    public static bool IsSameRequest(Model model, RouteTerms asked, RouteTerms granted)
    {
        if (!IsSameEnd(asked.Source, granted.Source) || !IsSameEnd(asked.Target, granted.Target))
        {
            return false;
        }

        if (asked.Bandwidth != granted.Bandwidth || asked.Limits != granted.Limits || asked.Path != granted.Path)
        {
            return false;
        }

        if (asked.IsBidirectional != granted.IsBidirectional || asked.HasBackup != granted.HasBackup)
        {
            return false;
        }

        if (asked.Class.Length > 0)
        {
            return asked.Class == granted.Class;
        }

        return granted.IsClassImplied || model.Routing.FindClass(granted.Class) == 0;
    }

    /// <summary>A request that gives its path may leave its ends out.</summary>
    private static bool IsSameEnd(string asked, string granted) => asked.Length == 0 || asked == granted;

    private static int[] FindAll(ImmutableArray<string> names, RoutingGraph graph, Func<RoutingGraph, string, int> find)
    {
        if (names.IsEmpty)
        {
            return [];
        }

        var positions = new int[names.Length];
        for (var index = 0; index < positions.Length; index++)
        {
            positions[index] = find(graph, names[index]);
        }

        return positions;
    }

    private static ImmutableArray<string> NameAll(ReadOnlySpan<int> positions, ImmutableArray<string> names)
    {
        var found = ImmutableArray.CreateBuilder<string>(positions.Length);
        foreach (var position in positions)
        {
            found.Add(names[position]);
        }

        return found.MoveToImmutable();
    }

    private static UnknownName? FindUnknown(RouteTerms terms, in RouteRequest request)
    {
        if (request.Source < 0)
        {
            return new UnknownName(RouteField.Source, terms.Source);
        }

        if (request.Target < 0)
        {
            return new UnknownName(RouteField.Target, terms.Target);
        }

        if (request.Class < 0)
        {
            return new UnknownName(RouteField.Class, terms.Class);
        }

        var unknownLink = request.AvoidLinks.Span.IndexOf(-1);
        if (unknownLink >= 0)
        {
            return new UnknownName(RouteField.AvoidLinks, terms.Limits.AvoidLinks[unknownLink]);
        }

        var unknownNode = request.AvoidNodes.Span.IndexOf(-1);
        if (unknownNode >= 0)
        {
            return new UnknownName(RouteField.AvoidNodes, terms.Limits.AvoidNodes[unknownNode]);
        }

        return null;
    }
}
