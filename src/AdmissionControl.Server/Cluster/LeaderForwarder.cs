using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Security;
using AdmissionControl.Storage;
using Google.Rpc;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Cluster;

/// <summary>Forwards a call to the replica that leads its domain, over gRPC, with the identity of the caller.</summary>
internal sealed class LeaderForwarder(ICluster cluster, ServerOptions options) : IDisposable
{
    private readonly ReplicaChannels _channels = new(options.PingPeriod);

    /// <param name="http">The request of the call that is forwarded.</param>
    /// <exception cref="ApiException">The leader answered with that error, did not answer, or is too old for the request.</exception>
    public async Task<TResponse> ForwardAsync<TRequest, TResponse>(
        Replica leader, Method<TRequest, TResponse> method, TRequest request, HttpContext http, CancellationToken cancellation)
        where TRequest : class
        where TResponse : class
    {
        OlderLeaderCheck.ThrowIfUnknownTo(leader, request);
        var headers = new Metadata { { ForwardedIdentity.HeaderName, ForwardedIdentity.Sign(http, cluster.Secret) } };
        try
        {
            var invoker = _channels.GetOrConnect(leader, cluster.View).CreateCallInvoker();
            using var call = invoker.AsyncUnaryCall(method, host: null, new CallOptions(headers, cancellationToken: cancellation), request);

            await WaitWhileLeaderIsAliveAsync(call.ResponseAsync, leader);
            if (!call.ResponseAsync.IsCompleted)
            {
                throw NoAnswerError(leader);
            }

            return await call.ResponseAsync;
        }
        catch (RpcException error) when (error is not ApiException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw ToCallerError(error, leader);
        }
        catch (ObjectDisposedException)
        {
            // The channel was closed because the leader has left the cluster, or this server is stopping.
            throw NoAnswerError(leader);
        }
    }

    public void Dispose() => _channels.Dispose();

    private static ApiException ToCallerError(RpcException error, Replica leader)
    {
        var isTransportError = error.Status.DebugException is not null || error.StatusCode is StatusCode.Cancelled or StatusCode.Internal;
        if (isTransportError)
        {
            return NoAnswerError(leader);
        }

        var details = error.GetRpcStatus()?.GetDetail<BadRequest>()?.FieldViolations ?? [];
        var violations = details.Select(violation => new FieldViolation(violation.Field, violation.Description)).ToList();
        return new ApiException(error.StatusCode, error.Status.Detail, violations);
    }

    private static ApiException NoAnswerError(Replica leader) =>
        new(StatusCode.Unavailable, $"the domain's leader, {leader.Url}, did not answer");

    /// <summary>A paused leader never answers and never closes the connection, so the wait ends when the cluster drops it.</summary>
    private async Task WaitWhileLeaderIsAliveAsync(Task response, Replica leader)
    {
        while (!response.IsCompleted && IsAlive(leader))
        {
            await response.WaitAsync(cluster.RefreshPeriod).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private bool IsAlive(Replica leader) => cluster.IsLive && cluster.View.Replicas.Values.Any(replica => replica.Url == leader.Url);
}
