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

    /// <summary>Reads the next message of a stream that <see cref="TryOpenStream"/> opened.</summary>
    /// <returns>Null if the stream has ended in a way that asking the leader again may fix.</returns>
    /// <exception cref="ApiException">The leader ended the stream with that error.</exception>
    public static async Task<TResponse?> TryReadAsync<TResponse>(AsyncServerStreamingCall<TResponse> stream, Replica leader)
        where TResponse : class
    {
        try
        {
            var hasMessage = await stream.ResponseStream.MoveNext(CancellationToken.None);
            return hasMessage ? stream.ResponseStream.Current : null;
        }
        catch (RpcException error)
        {
            var callerError = ToCallerError(error, leader);
            if (callerError.StatusCode == StatusCode.Unavailable)
            {
                return null;
            }

            throw callerError;
        }
        catch (ObjectDisposedException)
        {
            return null;
        }
    }

    /// <param name="http">The request of the call that is forwarded.</param>
    /// <exception cref="ApiException">The leader answered with that error, did not answer, or is too old for the request.</exception>
    public async Task<TResponse> ForwardAsync<TRequest, TResponse>(
        Replica leader, Method<TRequest, TResponse> method, TRequest request, HttpContext http, CancellationToken cancellation)
        where TRequest : class
        where TResponse : class
    {
        OlderLeaderCheck.ThrowIfUnknownTo(leader, request);
        var headers = CreateHeaders(http);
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

    /// <summary>Forwards a call that the leader answers with a stream. Disposing of the result cancels it.</summary>
    /// <returns>Null if the leader has left the cluster, or this server is stopping.</returns>
    /// <exception cref="ApiException">The leader is too old for the request.</exception>
    public AsyncServerStreamingCall<TResponse>? TryOpenStream<TRequest, TResponse>(
        Replica leader, Method<TRequest, TResponse> method, TRequest request, HttpContext http)
        where TRequest : class
        where TResponse : class
    {
        OlderLeaderCheck.ThrowIfUnknownTo(leader, request);
        try
        {
            var invoker = _channels.GetOrConnect(leader, cluster.View).CreateCallInvoker();
            return invoker.AsyncServerStreamingCall(method, host: null, new CallOptions(CreateHeaders(http)), request);
        }
        catch (ObjectDisposedException)
        {
            return null;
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

    private Metadata CreateHeaders(HttpContext http) =>
        new() { { ForwardedIdentity.HeaderName, ForwardedIdentity.Sign(http, cluster.Secret) } };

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
