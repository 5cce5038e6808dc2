using Grpc.Core;

namespace AdmissionControl.Server.Api.Wire;

/// <summary>
/// A response that writes its own protobuf bytes. The controllers' calls use it in place of the generated messages, because building
/// a DecideResponse, with its map, would cost several times as much as the decision.
/// </summary>
internal interface IWireResponse
{
    /// <summary>It parses a response only when a call was forwarded, and then leaves it encoded.</summary>
    static readonly Marshaller<IWireResponse> Marshaller =
        Marshallers.Create<IWireResponse>(Serialize, context => new EncodedResponse(context.PayloadAsNewBuffer()));

    /// <summary>The number of bytes that <see cref="WriteTo"/> writes.</summary>
    int Size { get; }

    void WriteTo(ref WireWriter wire);

    byte[] ToBytes()
    {
        var bytes = new byte[Size];
        var wire = new WireWriter(bytes);
        WriteTo(ref wire);
        return bytes;
    }

    private static void Serialize(IWireResponse response, SerializationContext context)
    {
        var size = response.Size;
        context.SetPayloadLength(size);

        var buffer = context.GetBufferWriter();
        var wire = new WireWriter(buffer.GetSpan(size));
        response.WriteTo(ref wire);
        buffer.Advance(size);
        context.Complete();
    }
}
