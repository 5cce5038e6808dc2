using AdmissionControl.Server.Api.Wire;
using Google.Protobuf;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>An operation whose response is a generated message. That is simpler than writing the bytes by hand, and slower.</summary>
internal abstract class MessageOperation : LedgerOperation
{
    private IMessage? _response;
    private int? _size;

    // A batch asks for it several times.
    public override int Size => _size ??= Response.CalculateSize();

    private IMessage Response => _response ??= CreateResponse();

    public override void WriteTo(ref WireWriter wire) => Response.WriteTo(wire.Take(Size));

    /// <summary>It is called once, after the operation has run, and outside the ledger's lock.</summary>
    protected abstract IMessage CreateResponse();
}
