using System.Diagnostics;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Telemetry;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Operations that run in order. A unary call is a batch of one. Written as a response, a batch is an ExchangeResponse.</summary>
/// <remarks>
/// A batch runs under one hold of the ledger's lock, and is stored in one journal entry, unless its searches of the graph take longer than
/// <see cref="MaxHold"/>. It then runs in several turns, and other calls and the journal's thread get the lock between them.
/// </remarks>
/// <param name="callerGaveUp">If it is cancelled before a turn, that turn and the later ones are not applied.</param>
internal sealed class OperationBatch(LedgerOperation[] operations, CancellationToken callerGaveUp) : IWireResponse
{
    // The lock does not go to the thread that has waited longest. Without a pause, this batch would take it again before that one woke.
    private static readonly TimeSpan PauseBetweenTurns = TimeSpan.FromMilliseconds(1);

    private volatile int _appliedCount;

    /// <summary>How long a turn may go on starting operations.</summary>
    public TimeSpan MaxHold { get; init; } = TimeSpan.FromMilliseconds(10);

    /// <summary>Whether every operation has run. Until then, a later batch of the same stream must not start.</summary>
    public bool IsApplied => _appliedCount == operations.Length;

    public int Size
    {
        get
        {
            var size = 0;
            foreach (var operation in operations)
            {
                var outcomeSize = WireWriter.SizeOfBytes(operation.Size);
                size += WireWriter.SizeOfBytes(outcomeSize);
            }

            return size;
        }
    }

    /// <summary>Runs the operations, and ends once their changes are stored.</summary>
    public async ValueTask RunAsync(Domain domain)
    {
        var start = Stopwatch.GetTimestamp();
        var session = await domain.DurableLedger.RunAsync(RunFirstTurn);
        while (!IsApplied)
        {
            await Task.Delay(PauseBetweenTurns, CancellationToken.None);
            if (callerGaveUp.IsCancellationRequested)
            {
                break;
            }

            await domain.DurableLedger.RunAsync(RunTurn, requiredSession: session);
        }

        RecordTelemetry(domain, Stopwatch.GetElapsedTime(start));

        if (callerGaveUp.IsCancellationRequested)
        {
            domain.DurableLedger.RunWithoutWaiting(ReleaseOrphanedLeases);
            callerGaveUp.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Call it after the batch has run and before it is written, so that each error becomes its operation's outcome.</summary>
    public void ReplaceFailuresWithErrors()
    {
        for (var index = 0; index < operations.Length; index++)
        {
            if (operations[index].GetError() is { } error)
            {
                operations[index] = new FailedOperation(error);
            }
        }
    }

    public void WriteTo(ref WireWriter wire)
    {
        foreach (var operation in operations)
        {
            // Each response is the one field of an Outcome.
            var size = operation.Size;
            wire.WriteLength(ExchangeResponse.OutcomesFieldNumber, WireWriter.SizeOfBytes(size));
            wire.WriteLength(operation.OutcomeField, size);
            operation.WriteTo(ref wire);
        }
    }

    private LedgerSession RunFirstTurn(LedgerSession session)
    {
        // Nobody would learn of a lease that was granted to a caller who has given up.
        callerGaveUp.ThrowIfCancellationRequested();
        return RunTurn(session);
    }

    /// <returns>The session that it ran in.</returns>
    private LedgerSession RunTurn(LedgerSession session)
    {
        // Only a search is timed, because reading the clock takes about as long as a typed decision.
        long? firstSearchStart = null;
        var next = _appliedCount;
        while (next < operations.Length)
        {
            var operation = operations[next];
            if (operation.MayBeSlow && firstSearchStart is null)
            {
                firstSearchStart = Stopwatch.GetTimestamp();
            }
            else if (operation.MayBeSlow && Stopwatch.GetElapsedTime(firstSearchStart!.Value) >= MaxHold)
            {
                break;
            }

            operation.Run(session);
            next++;
        }

        _appliedCount = next;
        return session;
    }

    /// <summary>
    /// The caller gave up during the write, and will never see these lease ids. It can still claim or release a lease by its request
    /// id, so only those that have none are released here.
    /// </summary>
    /// <returns>How many were released.</returns>
    private int ReleaseOrphanedLeases(LedgerSession session)
    {
        var released = 0;
        foreach (var decide in operations.OfType<DecideOperation>())
        {
            if (decide.HasRequestId || decide.Result.Lease is not { } lease)
            {
                continue;
            }

            var wasLive = session.Ledger.Release(lease.Id, session.NowMs);
            if (wasLive)
            {
                released++;
            }
        }

        return released;
    }

    private void RecordTelemetry(Domain domain, TimeSpan duration)
    {
        Span<int> countsByReason = stackalloc int[DomainMetrics.ReasonCount];
        var isTraced = Tracing.Source.HasListeners();
        foreach (var operation in operations.AsSpan(0, _appliedCount))
        {
            if (operation is ModifyOperation modify)
            {
                domain.Metrics.CountModification(modify.Result);
            }

            if (operation is not DecideOperation decide)
            {
                continue;
            }

            // Errors, and repeats of a request id, are not decisions.
            if (decide.Result.Outcome == DecideOutcome.Decided)
            {
                countsByReason[(int)decide.Result.Reason]++;
            }

            if (isTraced)
            {
                DecideSpan.Record(decide, domain.Name, duration);
            }
        }

        domain.Metrics.CountDecisions(countsByReason, duration);
    }
}
