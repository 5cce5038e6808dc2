using System.Diagnostics;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Telemetry;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>
/// Operations that run in order under one hold of the ledger's lock, and are stored in one journal entry. A unary call is a batch of
/// one. Written as a response, a batch is an ExchangeResponse.
/// </summary>
/// <param name="callerGaveUp">If it is cancelled before the batch runs, nothing is applied.</param>
internal sealed class OperationBatch(LedgerOperation[] operations, CancellationToken callerGaveUp) : IWireResponse
{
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
        await domain.DurableLedger.RunAsync(RunOperations);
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

    /// <returns>How many operations ran.</returns>
    private int RunOperations(LedgerSession session)
    {
        // Nobody would learn of a lease that was granted to a caller who has given up.
        callerGaveUp.ThrowIfCancellationRequested();
        foreach (var operation in operations)
        {
            operation.Run(session);
        }

        return operations.Length;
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
        foreach (var operation in operations)
        {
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
