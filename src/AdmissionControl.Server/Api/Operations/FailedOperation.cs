using Admission.V1;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using Google.Protobuf;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Takes the place, in a batch, of an operation that ended in an error. The rest of the batch is not affected.</summary>
internal sealed class FailedOperation(ApiException error) : MessageOperation
{
    // Only the code and message are kept. A batch may hold thousands of these, and an exception is large.
    private readonly Error _response = new() { Code = (int)error.StatusCode, Message = error.Status.Detail };

    public override int OutcomeField => Outcome.ErrorFieldNumber;

    public override void Run(LedgerSession session)
    {
        // There is nothing to apply.
    }

    protected override IMessage CreateResponse() => _response;
}
