using System.Diagnostics;
using AdmissionControl.Formats;
using AdmissionControl.Server.Cluster;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Security;
using AdmissionControl.Storage;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Domains;

/// <summary>Finds the domain that a call names, and runs the call where that domain is led: here, or on another replica.</summary>
/// <param name="cluster">Null unless this server is one of several replicas, as is <paramref name="forwarder"/>.</param>
internal sealed class DomainRouter(
    DomainRegistry domains, ServerOptions options, ICluster? cluster = null, LeaderForwarder? forwarder = null)
{
    // This is long enough to hide a handover from a client that does not retry.
    private static readonly TimeSpan LeaderTimeout = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LeaderPollInterval = TimeSpan.FromMilliseconds(5);

    /// <summary>Turns the domain field of a request into a valid name that the caller may use. The domain need not exist.</summary>
    /// <exception cref="ApiException">The name is not valid, or the caller is limited to other domains.</exception>
    public string ResolveName(string requestedName, HttpContext http)
    {
        var name = requestedName;
        if (name.Length == 0)
        {
            name = DomainNames.Default;
        }
        else if (!DomainNames.IsValid(name))
        {
            throw ApiException.InvalidArgument("domain", $"expected {DomainNames.Expected}, but found {SafeText.Quote(name)}");
        }

        if (!CallerMayUse(name, http))
        {
            throw new ApiException(StatusCode.PermissionDenied, "domain", $"this caller may not use the domain {SafeText.Quote(name)}");
        }

        return name;
    }

    /// <summary>Gives the domain that a request names. It opens one that another replica has just created.</summary>
    /// <exception cref="ApiException">There is no such domain, or the caller may not use it.</exception>
    public Domain Resolve(string requestedName, HttpContext http)
    {
        var name = ResolveName(requestedName, http);
        var domain = domains.Find(name);
        if (domain is { IsHandledLocally: true })
        {
            return domain;
        }

        if (!Exists(name))
        {
            var suggestion = Spelling.Suggest(name, ListDomains(http));
            throw new ApiException(StatusCode.NotFound, "domain", $"there is no domain {SafeText.Quote(name)}{suggestion}");
        }

        return domain ?? domains.GetOrOpen(name);
    }

    /// <returns>The names of the domains that the caller may use, in order.</returns>
    public IEnumerable<string> ListDomains(HttpContext http) => domains.All
        .Select(domain => domain.Name)
        .Where(name => Exists(name) && CallerMayUse(name, http))
        .Order(StringComparer.Ordinal);

    public bool Exists(string name)
    {
        if (cluster is null)
        {
            return domains.Find(name) is not null;
        }

        // A replica keeps a domain open even after a restore has removed it from the store, so being open is not enough.
        var view = cluster.View;
        var isInStore = view.Heads.ContainsKey(name) || view.Leaders.ContainsKey(name);
        return isInStore || domains.Find(name) is { LocalPlans.HasPlan: true };
    }

    /// <summary>Runs the handler if this server leads the domain, and otherwise forwards the request to the leader.</summary>
    /// <param name="method">The gRPC method by which to forward the request.</param>
    public Task<TResponse> RouteAsync<TRequest, TResponse>(
        Domain domain,
        Method<TRequest, TResponse> method,
        TRequest request,
        CallContext call,
        Func<Domain, TRequest, CallContext, Task<TResponse>> handler)
        where TRequest : class
        where TResponse : class
    {
        if (domain.IsHandledLocally)
        {
            return handler(domain, request, call);
        }

        return RouteToLeaderAsync(domain, method, request, call, handler);
    }

    /// <returns>The other replica that leads the domain. It is null if there is none, or this call may not be forwarded.</returns>
    public Replica? FindLeaderToForwardTo(Domain domain, HttpContext http)
    {
        // A call is forwarded once at most, so that two replicas with different views cannot pass it to and fro.
        if (ForwardedIdentity.IsForwarded(http) || domain.Standby is not { HasOtherLeader: true })
        {
            return null;
        }

        return cluster!.View.LeaderOf(domain.Name);
    }

    /// <summary>The error for a call that neither this server nor a leader has been able to answer.</summary>
    public ApiException NotServedError()
    {
        if (cluster is not null)
        {
            return NoLeaderError();
        }

        return new ApiException(StatusCode.Unavailable, "the store is failing or far behind; the server's log says why");
    }

    /// <returns>The URL of the domain's leader. It is null on a single server, and while the domain has no leader.</returns>
    public string? FindLeaderUrl(Domain domain)
    {
        if (cluster is null)
        {
            return null;
        }

        if (domain.IsHandledLocally)
        {
            return cluster.Self?.Url;
        }

        return cluster.View.LeaderOf(domain.Name)?.Url;
    }

    /// <returns>The URLs of the replicas whose release knows nothing of requests by their ends, in order.</returns>
    public IEnumerable<string> ListReplicasWithoutRouting()
    {
        var replicas = cluster?.View.Replicas.Values.AsEnumerable() ?? [];
        return replicas
            .Where(replica => replica.JournalVersion < EntryFormat.RoutingVersion)
            .Select(replica => replica.Url)
            .Order(StringComparer.Ordinal);
    }

    private bool CallerMayUse(string name, HttpContext http)
    {
        // No caller can be limited here, so the lookup is saved.
        if (options.CredentialsFile is null && cluster is null)
        {
            return true;
        }

        var caller = http.Features.Get<Credential>();
        return caller is null || caller.MayUse(name);
    }

    /// <summary>Waits a short while for the domain to have a leader, which may turn out to be this replica.</summary>
    private async Task<TResponse> RouteToLeaderAsync<TRequest, TResponse>(
        Domain domain,
        Method<TRequest, TResponse> method,
        TRequest request,
        CallContext call,
        Func<Domain, TRequest, CallContext, Task<TResponse>> handler)
        where TRequest : class
        where TResponse : class
    {
        var start = Stopwatch.GetTimestamp();
        while (!domain.IsHandledLocally)
        {
            if (FindLeaderToForwardTo(domain, call.Http) is { } leader)
            {
                return await forwarder!.ForwardAsync(leader, method, request, call.Http, call.Cancellation);
            }

            if (Stopwatch.GetElapsedTime(start) > LeaderTimeout)
            {
                throw NoLeaderError();
            }

            await Task.Delay(LeaderPollInterval, call.Cancellation);
        }

        return await handler(domain, request, call);
    }

    private ApiException NoLeaderError()
    {
        if (cluster is { IsLive: true })
        {
            return new ApiException(StatusCode.Unavailable, "the domain has no leader at present");
        }

        return ApiException.SharedStoreUnreachable();
    }
}
