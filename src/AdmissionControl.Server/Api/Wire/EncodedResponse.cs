using Google.Protobuf;

namespace AdmissionControl.Server.Api.Wire;

/// <summary>The response to a forwarded call, as the leader sent it.</summary>
internal sealed record EncodedResponse(byte[] Bytes) : IWireResponse
{
    public int Size => Bytes.Length;

    public void WriteTo(ref WireWriter wire) => Bytes.CopyTo(wire.Take(Bytes.Length));

    /// <summary>Adds fields without parsing. Protobuf reads two messages, one after the other, as one with the fields of both.</summary>
    public EncodedResponse MergeWith(IMessage moreFields) => new([.. Bytes, .. moreFields.ToByteArray()]);
}
