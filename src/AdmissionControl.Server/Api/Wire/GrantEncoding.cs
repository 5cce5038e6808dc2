using System.Text;
using Admission.V1;
using AdmissionControl.Core;
using Google.Protobuf;

namespace AdmissionControl.Server.Api.Wire;

/// <summary>
/// Writes the fields of a response that come from a grant, such as its uses and its hops. What many leases share is encoded once, and
/// cached. A method that takes no field number writes those of a DecideResponse.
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

    /// <summary>The messages of a path's hops. Other responses hold the same instances, so they must not be changed.</summary>
    public static Hop[] ToSharedMessages(GrantedHop[] hops) => Array.ConvertAll(hops, hop => GetCachedHop(hop).Message);

    /// <summary>The number of bytes that <see cref="WriteAdmission"/> writes.</summary>
    public static int SizeOfAdmission(Grant grant)
    {
        if (grant.Route is not { } route || !grant.IsSinglePath)
        {
            return GetEncodedAdmission(grant).Length;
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
        if (grant.Route is not { } route || !grant.IsSinglePath)
        {
            wire.WriteEncoded(GetEncodedAdmission(grant));
            return;
        }

        wire.WriteNumber(DecideResponse.AdmittedFieldNumber, 1);
        foreach (var hop in grant.Hops)
        {
            WriteUse(DecideResponse.UsesFieldNumber, hop.Pool, route.Bandwidth, ref wire);
        }
    }

    /// <summary>The number of bytes that <see cref="WritePaths"/> writes.</summary>
    public static int SizeOfPaths(Grant grant)
    {
        var size = SizeOfHops(grant.Hops);
        if (grant.Route is null)
        {
            return size;
        }

        var extra = grant.ExtraPaths;
        size += SizeOfHops(extra.Backup) + SizeOfHops(extra.Return) + SizeOfHops(extra.BackupReturn);
        return size + WireWriter.SizeOfNumber(grant.Revision);
    }

    /// <summary>Writes the hops, and for a request by its ends also those of its other paths, and its revision.</summary>
    public static void WritePaths(Grant grant, ref WireWriter wire)
    {
        WriteHops(DecideResponse.HopsFieldNumber, grant.Hops, ref wire);
        if (grant.Route is null)
        {
            return;
        }

        WriteHops(DecideResponse.BackupHopsFieldNumber, grant.ExtraPaths.Backup, ref wire);
        WriteHops(DecideResponse.ReturnHopsFieldNumber, grant.ExtraPaths.Return, ref wire);
        WriteHops(DecideResponse.BackupReturnHopsFieldNumber, grant.ExtraPaths.BackupReturn, ref wire);
        wire.WriteNumber(DecideResponse.RevisionFieldNumber, grant.Revision);
    }

    public static int SizeOfHops(GrantedHop[] hops)
    {
        var size = 0;
        foreach (var hop in hops)
        {
            size += WireWriter.SizeOfBytes(GetCachedHop(hop).Bytes.Length);
        }

        return size;
    }

    public static void WriteHops(int field, GrantedHop[] hops, ref WireWriter wire)
    {
        foreach (var hop in hops)
        {
            var bytes = GetCachedHop(hop).Bytes;
            wire.WriteLength(field, bytes.Length);
            wire.WriteEncoded(bytes);
        }
    }

    public static int SizeOfUses(Grant grant)
    {
        var size = 0;
        foreach (var (pool, units) in grant.Uses)
        {
            size += WireWriter.SizeOfBytes(SizeOfUse(pool, units));
        }

        return size;
    }

    public static void WriteUses(int field, Grant grant, ref WireWriter wire)
    {
        foreach (var (pool, units) in grant.Uses)
        {
            WriteUse(field, pool, units, ref wire);
        }
    }

    private static void WriteUse(int field, string pool, long units, ref WireWriter wire)
    {
        wire.WriteLength(field, SizeOfUse(pool, units));
        wire.WriteString(MapKeyField, pool);
        wire.WriteNumber(MapValueField, units);
    }

    private static int SizeOfUse(string pool, long units) =>
        WireWriter.SizeOfBytes(Encoding.UTF8.GetByteCount(pool)) + WireWriter.SizeOfNumber(units);

    /// <summary>Only a pattern's bytes are cached. A lease's own would take memory for its whole life, to save one encoding.</summary>
    private static byte[] GetEncodedAdmission(Grant grant)
    {
        if (!grant.IsSinglePath)
        {
            return EncodeAdmission(grant);
        }

        return grant.Shared.Encoded ??= EncodeAdmission(grant.Shared);
    }

    private static byte[] EncodeAdmission(Grant grant) =>
        new DecideResponse { Admitted = true, Pattern = grant.Pattern, Uses = { grant.Uses.ToDictionary() } }.ToByteArray();

    private static CachedHop GetCachedHop(GrantedHop hop)
    {
        if (hop.Cached is not CachedHop cached)
        {
            var message = ToMessage(hop);
            cached = new CachedHop(message, message.ToByteArray());
            hop.Cached = cached;
        }

        return cached;
    }

    private sealed record CachedHop(Hop Message, byte[] Bytes);
}
