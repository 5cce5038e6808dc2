using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Sends a lease's changes, and brings its state up to date from the answers.</summary>
/// <remarks>
/// The changes of one lease take turns, and each names the revision that it follows. So a copy that was held up on a failed stream,
/// and arrives after a later change, is rejected by the service.
/// </remarks>
internal sealed class LeaseModifier(Connection connection, OperatorCalls operatorCalls, LeaseRenewer renewer)
{
    /// <param name="maxAttempts">How many revisions to try, if other callers keep changing the lease.</param>
    public Task<Modification> ModifyAsync(Lease lease, ModifyRequest request, int maxAttempts, CancellationToken cancellationToken)
    {
        return lease.ModifyTurns.RunAsync(ModifyInTurnAsync, cancellationToken);

        async Task<Modification> ModifyInTurnAsync()
        {
            lease.Tracker.BeginModify();
            try
            {
                return await SendOnLatestRevisionAsync(lease, request, maxAttempts, cancellationToken).ConfigureAwait(false);
            }
            finally
            {
                lease.Tracker.EndModify();
            }
        }
    }

    private async Task<Modification> SendOnLatestRevisionAsync(
        Lease lease, ModifyRequest request, int maxAttempts, CancellationToken cancellationToken)
    {
        for (var attempt = 0; attempt < maxAttempts; attempt++)
        {
            try
            {
                return await SendAsync(lease, request, cancellationToken).ConfigureAwait(false);
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.Aborted)
            {
                var isLive = await TryRefreshAsync(lease, cancellationToken).ConfigureAwait(false);
                if (!isLive)
                {
                    return ReportEnd(lease);
                }
            }
        }

        var message = $"another call has changed the lease, to revision {lease.State.Revision}; look at its state, and call again";
        throw new RpcException(new Status(StatusCode.Aborted, message));
    }

    private async Task<Modification> SendAsync(Lease lease, ModifyRequest change, CancellationToken cancellationToken)
    {
        var request = change.Clone();
        request.ExpectedRevision = lease.State.Revision;
        var response = await connection.ModifyAsync(request, cancellationToken).ConfigureAwait(false);
        if (response.Reason == Reason.Ended)
        {
            return ReportEnd(lease);
        }

        lease.Tracker.Replace(new LeaseState(response), response.DownLinks);
        return new Modification(response.Modified, response.Reason, lease.State);
    }

    /// <returns>False if the lease has ended.</returns>
    private async Task<bool> TryRefreshAsync(Lease lease, CancellationToken cancellationToken)
    {
        try
        {
            var request = new GetLeaseRequest { LeaseId = lease.Id };
            var current = await operatorCalls.GetLeaseAsync(request, cancellationToken).ConfigureAwait(false);
            lease.Tracker.Replace(new LeaseState(current), current.DownLinks);
            return true;
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.NotFound)
        {
            return false;
        }
    }

    private Modification ReportEnd(Lease lease)
    {
        renewer.MarkLostIfHeld(lease);
        return new Modification(modified: false, Reason.Ended, lease.State);
    }
}
