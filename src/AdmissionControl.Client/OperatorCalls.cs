using Admission.V1;
using Grpc.Core;
using OperatorClient = Admission.V1.OperatorService.OperatorServiceClient;

namespace AdmissionControl.Client;

/// <summary>The calls of the operator's service that a controller makes. They are retried as <see cref="Connection"/>'s are.</summary>
internal sealed class OperatorCalls(ServerChannels channels, AdmissionClientOptions options)
{
    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(10);

    // A link that flaps is reported down and then up. If the two overlapped, a retry of the first could undo the second.
    private readonly TurnQueue _linkStateTurns = new();

    private string Domain => options.Domain ?? "";

    public async Task<ActiveLease> GetLeaseAsync(GetLeaseRequest request, CancellationToken cancellationToken)
    {
        request.Domain = Domain;
        var response = await CallAsync("GetLease", (client, call) => client.GetLeaseAsync(request, call), cancellationToken)
            .ConfigureAwait(false);
        return response.Lease;
    }

    /// <summary>Lists leases page by page, from the request's page to the last.</summary>
    public async Task<List<ActiveLease>> ListLeasesAsync(ListLeasesRequest request, CancellationToken cancellationToken)
    {
        request.Domain = Domain;
        List<ActiveLease> leases = [];
        do
        {
            var page = await CallAsync("ListLeases", (client, call) => client.ListLeasesAsync(request, call), cancellationToken)
                .ConfigureAwait(false);
            if (OlderServer.IgnoredFilters(request, page))
            {
                throw OlderServer.CreateError("filter by link, node, label, holder or broken");
            }

            leases.AddRange(page.Leases);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);

        return leases;
    }

    /// <returns>The server's answer, with the leases of all its pages.</returns>
    public async Task<SetLinkStateResponse> SetLinkStateAsync(SetLinkStateRequest request, CancellationToken cancellationToken)
    {
        request.Domain = Domain;
        var response = await _linkStateTurns.RunAsync(SendAsync, cancellationToken).ConfigureAwait(false);
        if (response.NextPageToken.Length > 0)
        {
            var rest = new ListLeasesRequest
            {
                Link = request.Link,
                Node = request.Node,
                Broken = true,
                PageToken = response.NextPageToken,
            };
            response.Leases.AddRange(await ListLeasesAsync(rest, cancellationToken).ConfigureAwait(false));
        }

        return response;

        Task<SetLinkStateResponse> SendAsync() =>
            CallAsync("SetLinkState", (client, call) => client.SetLinkStateAsync(request, call), cancellationToken);
    }

    private async Task<T> CallAsync<T>(
        string name, Func<OperatorClient, CallOptions, AsyncUnaryCall<T>> startCall, CancellationToken cancellationToken)
    {
        var start = options.Time.GetTimestamp();
        var backoff = new Backoff(options.Time);
        while (true)
        {
            var channel = channels.GetOrOpen();
            try
            {
                var callOptions = new CallOptions(Transport.CreateHeaders(options), DateTime.UtcNow + AttemptTimeout, cancellationToken);
                using var call = startCall(new OperatorClient(channel), callOptions);
                return await call.ResponseAsync.ConfigureAwait(false);
            }
            catch (RpcException) when (cancellationToken.IsCancellationRequested)
            {
                throw new OperationCanceledException(cancellationToken);
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.Unimplemented)
            {
                throw OlderServer.CreateError(name);
            }
            catch (RpcException error) when (Connection.IsTransient(error))
            {
                channels.MoveOnFrom(channel);
                if (options.Time.GetElapsedTime(start) >= options.RetryFor)
                {
                    throw;
                }
            }

            await backoff.PauseAsync(Connection.MaxRetryPause, cancellationToken).ConfigureAwait(false);
        }
    }
}
