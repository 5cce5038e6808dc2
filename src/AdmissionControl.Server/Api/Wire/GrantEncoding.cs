using System.Text;
using Admission.V1;
using AdmissionControl.Core;
using Google.Protobuf;

namespace AdmissionControl.Server.Api.Wire;

/// <summary>
/// Writes the fields of a DecideResponse that come from a grant: admitted, pattern, uses and hops. What many leases share is encoded
/// once, and cached.
/// </summary>
internal static class GrantEncoding
{
    // On the wire, a map is a list of messages with these two fields.
    private const int MapKeyField = 1;
    private const int MapValueField = 2;

    public static Hop ToMessage(GrantedHop hop) => new()
    {
        Pool = hop.Pool,
        Link = hop.Link,
        From = hop.From,
        To = hop.To,
        Attributes = { hop.Attributes.ToDictionary() },
    };

    /// <summary>The number of bytes that <see cref="WriteAdmission"/> writes.</summary>
    public static int SizeOfAdmission(Grant grant)
    {
        if (grant.Route is not { } route)
        {
            return GetEncodedPattern(grant.Shared).Length;
        }

        var size = WireWriter.SizeOfNumber(1);
        foreach (var hop in grant.Hops)
        {
            size += WireWriter.SizeOfBytes(SizeOfUse(hop.Pool, route.Bandwidth));
        }

        return size;
    }

    /// <summary>Writes admitted, pattern and uses.</summary>
    public static void WriteAdmission(Grant grant, ref WireWriter wire)
    {
        if (grant.Route is not { } route)
        {
            wire.WriteEncoded(GetEncodedPattern(grant.Shared));
            return;
        }

        wire.WriteNumber(DecideResponse.AdmittedFieldNumber, 1);
        foreach (var hop in grant.Hops)
        {
            wire.WriteLength(DecideResponse.UsesFieldNumber, SizeOfUse(hop.Pool, route.Bandwidth));
            wire.WriteString(MapKeyField, hop.Pool);
            wire.WriteNumber(MapValueField, route.Bandwidth);
        }
    }

    /// <summary>The number of bytes that <see cref="WriteHops"/> writes.</summary>
    public static int SizeOfHops(Grant grant)
    {
        var size = 0;
        foreach (var hop in grant.Hops)
        {
            size += GetEncodedHop(hop).Length;
        }

        return size;
    }

    public static void WriteHops(Grant grant, ref WireWriter wire)
    {
        foreach (var hop in grant.Hops)
        {
            wire.WriteEncoded(GetEncodedHop(hop));
        }
    }

    private static int SizeOfUse(string pool, long units) =>
        WireWriter.SizeOfBytes(Encoding.UTF8.GetByteCount(pool)) + WireWriter.SizeOfNumber(units);

    private static byte[] GetEncodedPattern(Grant grant)
    {
        if (grant.Encoded is null)
        {
            var fields = new DecideResponse { Admitted = true, Pattern = grant.Pattern, Uses = { grant.Uses.ToDictionary() } };
            grant.Encoded = fields.ToByteArray();
        }

        return grant.Encoded;
    }

    private static byte[] GetEncodedHop(GrantedHop hop) => hop.Encoded ??= new DecideResponse { Hops = { ToMessage(hop) } }.ToByteArray();
}
