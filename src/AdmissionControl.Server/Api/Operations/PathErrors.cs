using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Errors;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Says why the pools that a request gives are not a path.</summary>
internal static class PathErrors
{
    /// <param name="model">The model in which the path was followed.</param>
    /// <param name="suggests">Whether to search the model for a similar name, which is too slow to do for a whole batch.</param>
    public static ApiException Create(PathFault fault, RouteTerms terms, long planVersion, Model model, bool suggests)
    {
        var name = terms.Path!.Pools[fault.Index];
        var pool = $"pool {fault.Index + 1}, {SafeText.Quote(name)},";
        var node = SafeText.Quote(fault.Node);
        if (fault.Kind == PathFaultKind.UnknownPool)
        {
            var routablePools = model.Pools.Where(known => known.Ends is not null).Select(known => known.Name);
            var suggestion = suggests ? Spelling.Suggest(name, routablePools) : "";
            var cause = $"{pool} is not a pool with \"from\" and \"to\" in plan version {planVersion}{suggestion}";
            return new ApiException(StatusCode.NotFound, "path", cause);
        }

        if (fault.Kind == PathFaultKind.AvoidedEnd)
        {
            return RouteFields.AvoidsAnEndError(fault.Node);
        }

        var description = fault switch
        {
            { Kind: PathFaultKind.Gap, Index: 0 } => $"{pool} does not leave the source, {node}",
            { Kind: PathFaultKind.Gap } => $"{pool} does not leave {node}, where the pool before it ends",
            { Kind: PathFaultKind.Loop } => $"{pool} comes back to {node}; a path may pass a node only once",
            _ => $"ends at {node}, and not at the target, {SafeText.Quote(terms.Target)}",
        };
        return ApiException.InvalidArgument("path", description);
    }
}
