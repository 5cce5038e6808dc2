using Admission.V1;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>
/// One call of a controller. Its constructor checks the request, <see cref="Run"/> applies it under the ledger's lock, and then it
/// serves as its own response. So the work under the lock is as small as it can be, and one object does for the whole call.
/// </summary>
internal abstract class LedgerOperation : IWireResponse
{
    /// <summary>The field of an <see cref="Outcome"/> that holds this kind of response.</summary>
    public abstract int OutcomeField { get; }

    public abstract int Size { get; }

    /// <summary>Whether it searches the graph, which can take far longer than any other work under the lock.</summary>
    public virtual bool MayBeSlow => false;

    /// <summary>Once it has run, the error to give in place of its response, if any.</summary>
    public virtual ApiException? GetError() => null;

    /// <summary>
    /// The same error, with a similar name in place of an unknown one. Finding that means searching the model, which is worth it for one
    /// call but too slow for a whole batch.
    /// </summary>
    public virtual ApiException? GetErrorWithSuggestion() => GetError();

    public abstract void Run(LedgerSession session);

    public abstract void WriteTo(ref WireWriter wire);
}
