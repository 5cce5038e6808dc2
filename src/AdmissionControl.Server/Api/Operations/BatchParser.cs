using Admission.V1;
using AdmissionControl.Server.Errors;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Turns one message of an Exchange stream into operations.</summary>
/// <remarks>Its loops use indices, because enumerating a repeated field allocates.</remarks>
internal static class BatchParser
{
    /// <summary>A bad operation does not fail the batch. It becomes a <see cref="FailedOperation"/>.</summary>
    /// <param name="domain">The name of the batch's domain.</param>
    /// <param name="holder">The caller's name, or null if it has none.</param>
    /// <exception cref="ApiException">The batch as a whole is too large.</exception>
    public static LedgerOperation[] Parse(ExchangeRequest request, string domain, string? holder)
    {
        CheckSize(request);
        var operations = new LedgerOperation[request.Operations.Count];
        for (var index = 0; index < operations.Length; index++)
        {
            try
            {
                operations[index] = ParseOperation(request.Operations[index], domain, holder);
            }
            catch (ApiException error)
            {
                operations[index] = new FailedOperation(error);
            }
        }

        return operations;
    }

    /// <summary>A measure of a batch's cost in time and memory: its operations, with a renewal counted once for each lease.</summary>
    public static int GetWeight(ExchangeRequest request)
    {
        var weight = 0;
        for (var index = 0; index < request.Operations.Count; index++)
        {
            weight += Math.Max(1, CountRenewals(request.Operations[index]));
        }

        return weight;
    }

    private static int CountRenewals(Operation operation) => operation.Renew?.LeaseIds.Count ?? 0;

    private static void CheckSize(ExchangeRequest request)
    {
        var count = request.Operations.Count;
        if (count > ApiLimits.MaxOperationsInABatch)
        {
            throw ApiException.InvalidArgument("operations", $"has {count}; the limit is {ApiLimits.MaxOperationsInABatch}");
        }

        var renewals = 0;
        for (var index = 0; index < count; index++)
        {
            renewals += CountRenewals(request.Operations[index]);
        }

        if (renewals > ApiLimits.MaxRenewalsInABatch)
        {
            var description = $"renew {renewals} leases; the limit is {ApiLimits.MaxRenewalsInABatch} a batch";
            throw ApiException.InvalidArgument("operations", description);
        }
    }

    private static LedgerOperation ParseOperation(Operation message, string batchDomain, string? holder)
    {
        RequestFields.CheckLength("traceparent", message.Traceparent, ApiLimits.MaxTraceparentLength);

        LedgerOperation operation;
        string domain;
        switch (message.CallCase)
        {
            case Operation.CallOneofCase.Decide:
                operation = new DecideOperation(message.Decide, message.Traceparent, holder);
                domain = message.Decide.Domain;
                break;
            case Operation.CallOneofCase.Release:
                operation = new ReleaseOperation(message.Release);
                domain = message.Release.Domain;
                break;
            case Operation.CallOneofCase.Renew:
                operation = new RenewOperation(message.Renew);
                domain = message.Renew.Domain;
                break;
            case Operation.CallOneofCase.Modify:
                operation = new ModifyOperation(message.Modify);
                domain = message.Modify.Domain;
                break;
            default:
                throw ApiException.InvalidArgument("call", "give decide, release, renew or modify");
        }

        if (domain.Length > 0 && domain != batchDomain)
        {
            throw ApiException.InvalidArgument("domain", "must be unset, or that of the batch");
        }

        return operation;
    }
}
