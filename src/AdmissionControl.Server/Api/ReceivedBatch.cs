using Admission.V1;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>A batch with the size that it came in, which would cost a second pass over the message to work out.</summary>
internal sealed record ReceivedBatch(ExchangeRequest Request, int Bytes)
{
    public static readonly Marshaller<ReceivedBatch> Marshaller = Marshallers.Create<ReceivedBatch>(
        (batch, context) => context.Complete(batch.Request.ToByteArray()),
        context => new ReceivedBatch(Methods.Parse(ExchangeRequest.Parser, context), context.PayloadLength));
}
