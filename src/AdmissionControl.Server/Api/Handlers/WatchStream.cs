using System.Diagnostics;
using Admission.V1;
using AdmissionControl.Server.Configuration;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Errors;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>
/// The caller's end of one watch, which outlasts the sessions and leaders that feed it. All of a watch's writing and waiting goes through
/// here, so that it ends promptly when its caller leaves, stops reading or loses its credentials, or when the server stops.
/// </summary>
/// <param name="write">Sends one message in the caller's protocol, and flushes it.</param>
/// <param name="authorize">Throws if the caller may no longer watch.</param>
internal sealed class WatchStream(
    CallContext call, Func<WatchLeasesResponse, Task> write, Action authorize, WatchLimits limits, CancellationToken shutdown) : IDisposable
{
    // How long a write that is under way has to finish, once the watch must end.
    private static readonly TimeSpan LastWriteTimeout = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _ending = CancellationTokenSource.CreateLinkedTokenSource(call.Cancellation, shutdown);

    /// <summary>The token of the last message that was sent, or null if none was.</summary>
    public string? LastToken { get; private set; }

    /// <summary>When the last message was sent, or else when the watch began.</summary>
    public long LastSentTimestamp { get; private set; } = Stopwatch.GetTimestamp();

    public bool IsHeartbeatDue => Stopwatch.GetElapsedTime(LastSentTimestamp) >= limits.HeartbeatPeriod;

    public static ApiException TooSlowError(string cause) =>
        new(StatusCode.ResourceExhausted, $"the watch was cut off because {cause}; watch again with the last resume_token");

    /// <exception cref="ApiException">The watch must end with this status.</exception>
    /// <exception cref="OperationCanceledException">The caller has left.</exception>
    public void ThrowIfMustEnd()
    {
        call.Cancellation.ThrowIfCancellationRequested();
        if (shutdown.IsCancellationRequested)
        {
            throw new ApiException(StatusCode.Unavailable, "the server is stopping");
        }

        authorize();
    }

    public async Task SendAsync(WatchLeasesResponse message)
    {
        ThrowIfMustEnd();
        var writing = write(message);
        await writing.WaitAsync(limits.WriteTimeout, _ending.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!writing.IsCompleted)
        {
            await AbandonAsync(writing);
            ThrowIfMustEnd();
            throw TooSlowError($"its caller read nothing for {limits.WriteTimeout.TotalSeconds} s");
        }

        call.Cancellation.ThrowIfCancellationRequested();
        await writing;
        LastToken = message.ResumeToken;
        LastSentTimestamp = Stopwatch.GetTimestamp();
    }

    /// <summary>Waits for a task to end, however it ends.</summary>
    /// <param name="isWorthWaiting">It is asked now and then.</param>
    /// <returns>False if the wait was given up.</returns>
    public async Task<bool> WaitAsync(Task task, Func<bool> isWorthWaiting)
    {
        while (true)
        {
            await task.WaitAsync(limits.CheckPeriod, _ending.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            ThrowIfMustEnd();
            if (task.IsCompleted)
            {
                return true;
            }

            if (!isWorthWaiting())
            {
                return false;
            }
        }
    }

    public void Dispose() => _ending.Dispose();

    /// <summary>
    /// Stops waiting for the caller to read. The message stays in the buffer, and the status goes after it, so a caller that reads again
    /// learns why its watch ended. The watch gives its place up meanwhile. A stopping server cannot keep that buffer, and drops the stream.
    /// </summary>
    private async Task AbandonAsync(Task writing)
    {
        if (!_ending.IsCancellationRequested)
        {
            call.Http.Response.BodyWriter.CancelPendingFlush();
        }

        await writing.WaitAsync(LastWriteTimeout, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!writing.IsCompleted)
        {
            call.Http.Abort();
        }
    }
}
