using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Errors;
using Google.Protobuf.Collections;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Checks the fields of a request by its ends, and turns them into terms. A bad field throws <see cref="ApiException"/>.</summary>
internal static class RouteFields
{
    private const int NsPerSecond = 1_000_000_000;

    /// <summary>Checks all that can be checked without the model.</summary>
    /// <returns>Null if the request has none of the fields of a request by its ends.</returns>
    public static RouteTerms? Parse(DecideRequest request)
    {
        if (FindFirstGiven(request) is not { } givenField)
        {
            return null;
        }

        if (request.RequestType.Length > 0)
        {
            throw ApiException.InvalidArgument(givenField, "cannot be given with request_type; give a type, or ends and a bandwidth");
        }

        var path = ParsePath(request.Path);
        var source = ParseEnd("source", request.Source, isRequired: path is null);
        var target = ParseEnd("target", request.Target, isRequired: path is null);
        if (source.Length > 0 && source == target)
        {
            throw ApiException.InvalidArgument("target", "must be another node than source");
        }

        if (request.Bandwidth < 1)
        {
            throw ApiException.InvalidArgument("bandwidth", $"must be at least 1, but is {request.Bandwidth}");
        }

        RequestFields.CheckLength("service_class", request.ServiceClass, FileLimits.MaxNameLength);
        var limits = ParseLimits(request.MaxHops, request.MaxLatency, request.AvoidLinks, request.AvoidNodes);
        foreach (var node in limits.AvoidNodes)
        {
            if (node == source || node == target)
            {
                throw AvoidsAnEndError(node);
            }
        }

        return new RouteTerms(source, target, request.Bandwidth, request.ServiceClass)
        {
            Limits = limits,
            IsBidirectional = request.Bidirectional,
            HasBackup = request.Backup,
            Path = path,
        };
    }

    /// <summary>The name of the first field of a request by its ends that is set, or null if none is.</summary>
    public static string? FindFirstGiven(DecideRequest request) => request switch
    {
        { Source.Length: > 0 } => "source",
        { Target.Length: > 0 } => "target",
        { Bandwidth: not 0 } => "bandwidth",
        { ServiceClass.Length: > 0 } => "service_class",
        { MaxHops: not 0 } => "max_hops",
        { MaxLatency: not null } => "max_latency",
        { AvoidLinks.Count: > 0 } => "avoid_links",
        { AvoidNodes.Count: > 0 } => "avoid_nodes",
        { Bidirectional: true } => "bidirectional",
        { Backup: true } => "backup",
        { Path.Count: > 0 } => "path",
        _ => null,
    };

    public static ApiException AvoidsAnEndError(string node) =>
        ApiException.InvalidArgument("avoid_nodes", $"has {SafeText.Quote(node)}, which is an end of the request");

    /// <param name="model">The model in which the name was not found.</param>
    /// <param name="suggests">Whether to search the model for a similar name, which is too slow to do for a whole batch.</param>
    public static ApiException UnknownNameError(UnknownName unknown, long planVersion, Model model, bool suggests)
    {
        var graph = model.Graph;
        var (field, kind, knownNames) = unknown.Field switch
        {
            RouteField.Source => ("source", "node", graph.Nodes),
            RouteField.Target => ("target", "node", graph.Nodes),
            RouteField.Class => ("service_class", "class", model.Routing.Classes.Select(known => known.Name)),
            RouteField.AvoidLinks => ("avoid_links", "link", graph.Links),
            _ => ("avoid_nodes", "node", graph.Nodes.AsEnumerable()),
        };

        if (graph.IsEmpty)
        {
            var cause = $"plan version {planVersion} has no pool with \"from\" and \"to\", so it answers only a request_type";
            return new ApiException(StatusCode.NotFound, field, cause);
        }

        var suggestion = suggests ? Spelling.Suggest(unknown.Name, knownNames) : "";
        var description = $"plan version {planVersion} has no {kind} {SafeText.Quote(unknown.Name)}{suggestion}";
        return new ApiException(StatusCode.NotFound, field, description);
    }

    /// <summary>Checks the four limits, which Decide and Modify have in common.</summary>
    public static RouteLimits ParseLimits(
        int maxHops, Duration? maxLatency, RepeatedField<string> avoidLinks, RepeatedField<string> avoidNodes)
    {
        if (maxHops == 0 && maxLatency is null && avoidLinks.Count == 0 && avoidNodes.Count == 0)
        {
            return RouteLimits.None;
        }

        if (maxHops < 0)
        {
            throw ApiException.InvalidArgument("max_hops", $"must not be negative, but is {maxHops}");
        }

        var maxLatencyNs = ParseLatencyNs(maxLatency);
        CheckNames("avoid_links", avoidLinks);
        CheckNames("avoid_nodes", avoidNodes);
        return new RouteLimits
        {
            MaxHops = maxHops == 0 ? null : maxHops,
            MaxLatencyNs = maxLatencyNs,
            AvoidLinks = RouteLimits.ToSet(avoidLinks),
            AvoidNodes = RouteLimits.ToSet(avoidNodes),
        };
    }

    private static string ParseEnd(string field, string node, bool isRequired)
    {
        if (node.Length == 0 && !isRequired)
        {
            return node;
        }

        return RequestFields.RequireName(field, node);
    }

    private static GivenPath? ParsePath(RepeatedField<string> pools)
    {
        if (pools.Count == 0)
        {
            return null;
        }

        CheckNames("path", pools);
        return new GivenPath([.. pools]);
    }

    /// <returns>Null if there is no limit. Zero is a limit, which only pools without latency meet.</returns>
    private static long? ParseLatencyNs(Duration? latency)
    {
        if (latency is null)
        {
            return null;
        }

        if (latency.Seconds < 0 || latency.Nanos < 0)
        {
            throw ApiException.InvalidArgument("max_latency", "must not be negative");
        }

        if (latency.Seconds > Duration.MaxSeconds || latency.Nanos >= NsPerSecond)
        {
            throw ApiException.InvalidArgument("max_latency", "is not a valid duration");
        }

        // A duration may be longer than 64 bits of nanoseconds can hold. No path is that slow.
        var ns = ((Int128)latency.Seconds * NsPerSecond) + latency.Nanos;
        return long.CreateSaturating(ns);
    }

    private static void CheckNames(string field, RepeatedField<string> names)
    {
        if (names.Count > ApiLimits.MaxNamesInAList)
        {
            throw ApiException.InvalidArgument(field, $"has {names.Count} names; the limit is {ApiLimits.MaxNamesInAList}");
        }

        if (names.Any(name => name.Length is 0 or > FileLimits.MaxNameLength))
        {
            throw ApiException.InvalidArgument(field, $"has a name that is empty, or longer than {FileLimits.MaxNameLength} characters");
        }
    }
}
