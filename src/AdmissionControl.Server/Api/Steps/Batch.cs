using System.Diagnostics;
using Admission.V1;
using AdmissionControl.Core;

namespace AdmissionControl.Server;

/// <summary>Steps that run together and are stored by one commit. As an answer it is an ExchangeResponse.</summary>
internal sealed class Batch(Step[] steps, CancellationToken caller) : IAnswer
{
    public int Size
    {
        get
        {
            var size = 0;
            foreach (var step in steps)
            {
                size += WireWriter.SizeOfBytes(WireWriter.SizeOfBytes(step.Size));
            }

            return size;
        }
    }

    /// <summary>What a batch costs in time and memory: its operations, with a renewal counted once for each lease.</summary>
    public static int WeightOf(ExchangeRequest request)
    {
        var weight = 0;
        for (var position = 0; position < request.Operations.Count; position++)
        {
            weight += Math.Max(1, request.Operations[position].Renew?.LeaseIds.Count ?? 1);
        }

        return weight;
    }

    public static Batch Of(ExchangeRequest request, string domain, CancellationToken caller)
    {
        CheckSize(request);
        var steps = new Step[request.Operations.Count];
        for (var position = 0; position < steps.Length; position++)
        {
            try
            {
                steps[position] = StepOf(request.Operations[position], domain);
            }
            catch (Refusal refusal)
            {
                steps[position] = new RefusedStep(refusal);
            }
        }

        return new Batch(steps, caller);
    }

    public async ValueTask RunAsync(Domain domain)
    {
        var start = Stopwatch.GetTimestamp();
        await domain.Ledger.RunAsync(Run);
        Report(domain, Stopwatch.GetElapsedTime(start));
        if (caller.IsCancellationRequested)
        {
            domain.Ledger.Peek(term =>
                steps.OfType<DecideStep>().Count(step => step.UnnamedLease is { } lease && term.Ledger.Release(lease, term.NowMs)));
            caller.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Puts each refusal in the place of its step.</summary>
    public Batch WithRefusals()
    {
        for (var position = 0; position < steps.Length; position++)
        {
            if (steps[position].Refusal is { } refusal)
            {
                steps[position] = new RefusedStep(refusal);
            }
        }

        return this;
    }

    public void WriteTo(ref WireWriter wire)
    {
        foreach (var step in steps)
        {
            var size = step.Size;
            wire.Bytes(ExchangeResponse.OutcomesFieldNumber, WireWriter.SizeOfBytes(size));
            wire.Bytes(step.Field, size);
            step.WriteTo(ref wire);
        }
    }

    private static void CheckSize(ExchangeRequest request)
    {
        if (request.Operations.Count > ApiLimits.MaxOperationsInABatch)
        {
            throw RequestChecks.Invalid("operations", $"has {request.Operations.Count}; the limit is {ApiLimits.MaxOperationsInABatch}");
        }

        var renewals = 0;
        for (var position = 0; position < request.Operations.Count; position++)
        {
            renewals += request.Operations[position].Renew?.LeaseIds.Count ?? 0;
        }

        if (renewals > ApiLimits.MaxRenewalsInABatch)
        {
            throw RequestChecks.Invalid("operations", $"renew {renewals} leases; the limit is {ApiLimits.MaxRenewalsInABatch} a batch");
        }
    }

    private static Step StepOf(Operation operation, string domain)
    {
        RequestChecks.CheckLength("traceparent", operation.Traceparent, ApiLimits.MaxTraceparentLength);
        var (step, own) = operation.CallCase switch
        {
            Operation.CallOneofCase.Decide => ((Step)new DecideStep(operation.Decide, operation.Traceparent), operation.Decide.Domain),
            Operation.CallOneofCase.Release => (new ReleaseStep(operation.Release), operation.Release.Domain),
            Operation.CallOneofCase.Renew => (new RenewStep(operation.Renew), operation.Renew.Domain),
            _ => throw RequestChecks.Invalid("call", "give decide, release or renew"),
        };
        return own.Length == 0 || own == domain ? step : throw RequestChecks.Invalid("domain", "must be unset, or that of the batch");
    }

    private bool Run(Term term)
    {
        // Nobody would learn of a lease granted to a caller who has given up.
        caller.ThrowIfCancellationRequested();
        foreach (var step in steps)
        {
            step.Run(term);
        }

        return true;
    }

    private void Report(Domain domain, TimeSpan took)
    {
        Span<int> decisions = stackalloc int[DomainMetrics.Reasons];
        var isTraced = Tracing.Source.HasListeners();
        foreach (var step in steps)
        {
            if (step is DecideStep decide)
            {
                decisions[(int)decide.Result.Reason] += decide.Result.Outcome == DecideOutcome.Decided ? 1 : 0;
                if (isTraced)
                {
                    decide.Trace(domain.Name, took);
                }
            }
        }

        domain.Metrics.CountDecisions(decisions, took);
    }
}
