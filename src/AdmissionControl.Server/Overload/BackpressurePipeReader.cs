using System.IO.Pipelines;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Connections;

namespace AdmissionControl.Server.Overload;

/// <summary>
/// Wraps one connection's input, and holds its bytes back from Kestrel while the thread pool's queue is long. A call takes a few
/// bytes before it is parsed and some kilobytes after, so this bounds memory under CPU overload. It also keeps probes from
/// queuing behind every waiting call.
/// </summary>
internal sealed class BackpressurePipeReader(IDuplexPipe transport) : PipeReader, IDuplexPipe
{
    private const int MaxQueuedWorkItems = 512;
    private const long LongWaitMs = 500;
    private const int CallsAcceptedAfterLongWait = 32;

    /// <summary>Under overload, the connections of the whole process take this one at a time.</summary>
    private static readonly SemaphoreSlim ReadTurn = new(1);

    /// <summary>How many more calls of the last read are accepted before every second one is shed.</summary>
    private int _callsToAccept = int.MaxValue;

    public PipeReader Input => this;

    public PipeWriter Output => transport.Output;

    private static bool IsThreadPoolBehind => ThreadPool.PendingWorkItemCount > MaxQueuedWorkItems;

    /// <summary>The connection middleware that puts this reader in place.</summary>
    public static Task WrapConnectionAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var reader = new BackpressurePipeReader(connection.Transport);
        connection.Transport = reader;
        connection.Features.Set(reader);
        return next(connection);
    }

    /// <summary>
    /// Counts one call of this connection. After a long wait the first few calls are accepted, and then only every second one, which
    /// tells the caller to slow down. Rejecting a call costs over half as much as answering it, so rejecting all would leave none answered.
    /// </summary>
    public bool TryAcceptCall()
    {
        var remaining = Interlocked.Decrement(ref _callsToAccept);
        return remaining >= 0 || int.IsEvenInteger(remaining);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default)
    {
        var read = await transport.Input.ReadAsync(cancellationToken);

        var waitStartMs = Environment.TickCount64;
        var areOthersWaiting = ReadTurn.CurrentCount == 0;
        if (!read.IsCanceled && (areOthersWaiting || IsThreadPoolBehind))
        {
            await WaitForTurnAsync();
        }

        var waitedLong = Environment.TickCount64 - waitStartMs > LongWaitMs;
        Volatile.Write(ref _callsToAccept, waitedLong ? CallsAcceptedAfterLongWait : int.MaxValue);
        return read;
    }

    public override bool TryRead(out ReadResult result) => transport.Input.TryRead(out result);

    public override void AdvanceTo(SequencePosition consumed) => transport.Input.AdvanceTo(consumed);

    public override void AdvanceTo(SequencePosition consumed, SequencePosition examined) => transport.Input.AdvanceTo(consumed, examined);

    public override void CancelPendingRead() => transport.Input.CancelPendingRead();

    public override void Complete(Exception? exception = null) => transport.Input.Complete(exception);

    // Kestrel turns a read into calls in a later work item, so the queue grows only after a delay. If all connections looked at
    // the queue together, all would find it short. So they go one at a time, and each first passes through the queue itself.
    private static async Task WaitForTurnAsync()
    {
        await ReadTurn.WaitAsync();
        do
        {
            await Task.Yield();
        }
        while (IsThreadPoolBehind);

        ReadTurn.Release();
    }
}
