using Admission.V1;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Wire;

/// <summary>One message of an Exchange stream, with its size on the wire. Working the size out later would take a second pass.</summary>
internal sealed record ReceivedBatch(ExchangeRequest Request, int Bytes)
{
    public static readonly Marshaller<ReceivedBatch> Marshaller = Marshallers.Create<ReceivedBatch>(
        (batch, context) => context.Complete(batch.Request.ToByteArray()),
        context => new ReceivedBatch(GrpcMethods.Parse(ExchangeRequest.Parser, context), context.PayloadLength));
}
