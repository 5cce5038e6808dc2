using System.Diagnostics;
using AdmissionControl.Formats;
using AdmissionControl.Storage;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server;

/// <summary>A call in progress, over gRPC or HTTP.</summary>
/// <param name="Cancel">Set once the caller has given up.</param>
internal readonly record struct Call(HttpContext Http, CancellationToken Cancel)
{
    public static Call Of(ServerCallContext context) => new(context.GetHttpContext(), context.CancellationToken);

    public static Call Of(HttpContext http) => new(http, http.RequestAborted);
}

/// <summary>Takes each call to its domain: here, or on the replica that leads it.</summary>
internal sealed class Router(Domains domains, ServerOptions options) : IDisposable
{
    // Long enough to hide a handover from a client that does not retry.
    private static readonly TimeSpan LongestWaitForALeader = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(5);

    private readonly EtcdCluster? _cluster = options.Storage as EtcdCluster;
    private readonly Peers _peers = new(options.PingPeriod);

    /// <summary>The domain that a call names, if its caller may use it.</summary>
    public string NameOf(string asked, HttpContext http)
    {
        var name = asked.Length == 0 ? DomainNames.Default
            : DomainNames.IsValid(asked) ? asked
            : throw RequestChecks.Invalid("domain", $"expected {DomainNames.Expected}, but found {SafeText.Quote(asked)}");
        return MayUse(name, http)
            ? name
            : throw new Refusal(StatusCode.PermissionDenied, "domain", $"this caller may not use the domain {SafeText.Quote(name)}");
    }

    public IEnumerable<string> NamesFor(HttpContext http) =>
        domains.All.Select(domain => domain.Name).Where(name => Exists(name) && MayUse(name, http)).Order(StringComparer.Ordinal);

    public bool Exists(string name) => _cluster?.View is { } view
        ? view.Heads.ContainsKey(name) || view.Leaders.ContainsKey(name) || domains.Find(name)?.Plans.HasOwnPlan is true
        : domains.Find(name) is not null;

    public Domain Find(string asked, HttpContext http)
    {
        var name = NameOf(asked, http);
        var open = domains.Find(name);
        return open is { AnswersHere: true } ? open
            : Exists(name) ? open ?? domains.Open(name)
            : throw new Refusal(
                StatusCode.NotFound, "domain", $"there is no domain {SafeText.Quote(name)}{Spelling.Suggest(name, NamesFor(http))}");
    }

    /// <param name="method">As the leader is to be called.</param>
    public Task<TOut> CallAsync<TIn, TOut>(
        Domain domain, Method<TIn, TOut> method, TIn request, Call call, Func<Domain, TIn, Call, Task<TOut>> here)
        where TIn : class
        where TOut : class => domain.AnswersHere ? here(domain, request, call) : FindLeaderAsync(domain, method, request, call, here);

    /// <summary>Null unless the store is shared and the domain has a leader.</summary>
    public string? LeaderOf(Domain domain) => _cluster is null ? null
        : domain.AnswersHere ? _cluster.Self?.Url
        : _cluster.View.LeaderOf(domain.Name)?.Url;

    public void Dispose() => _peers.Dispose();

    private bool MayUse(string name, HttpContext http) =>
        (options.CredentialsFile is null && _cluster is null) || http.Features.Get<Credential>()?.MayUse(name) is not false;

    private async Task<TOut> FindLeaderAsync<TIn, TOut>(
        Domain domain, Method<TIn, TOut> method, TIn request, Call call, Func<Domain, TIn, Call, Task<TOut>> here)
        where TIn : class
        where TOut : class
    {
        var cluster = _cluster!;
        for (var start = Stopwatch.GetTimestamp(); !domain.AnswersHere; await Task.Delay(Pause, call.Cancel))
        {
            // A call is passed on once at most, so that two replicas with different views cannot pass it to and fro.
            if (domain.Standby!.HasOtherLeader && cluster.View.LeaderOf(domain.Name) is { } leader && !Voucher.IsForwarded(call.Http))
            {
                return await _peers.CallAsync(cluster, leader, method, request, call);
            }

            if (Stopwatch.GetElapsedTime(start) > LongestWaitForALeader)
            {
                throw new Refusal(StatusCode.Unavailable, cluster.IsLive ? "the domain has no leader at present"
                    : "etcd cannot be reached", []);
            }
        }

        return await here(domain, request, call);
    }
}
