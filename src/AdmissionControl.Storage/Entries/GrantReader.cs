using System.Collections.Immutable;
using System.Runtime.InteropServices;
using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>
/// Reads the records that <see cref="GrantWriter"/> writes, and keeps their definitions for the records that follow. A record that makes
/// no sense throws <see cref="ArgumentOutOfRangeException"/> or <see cref="KeyNotFoundException"/>.
/// </summary>
internal sealed class GrantReader
{
    // Each snapshot and each new writer starts its numbers again, so a definition replaces an earlier one of the same number.
    private readonly Dictionary<int, Grant> _grants = [];
    private readonly Dictionary<int, GrantedHop> _hops = [];
    private readonly Dictionary<int, string> _names = [];

    /// <summary>The grant that a lease's record refers to. A lease's own grant is given only once.</summary>
    public Grant Take(int number)
    {
        var grant = _grants[number];
        if (number == EntryFormat.OwnGrantNumber)
        {
            _grants.Remove(number);
        }

        return grant;
    }

    public void ReadGrantDefinition(ref EntryReader reader, bool hasHops)
    {
        var number = reader.ReadInt32();
        var requestType = reader.ReadString();
        var pattern = reader.ReadString();

        var uses = new (string Pool, long Units)[reader.ReadCount()];
        for (var index = 0; index < uses.Length; index++)
        {
            var pool = reader.ReadString();
            var units = reader.ReadInt64();
            uses[index] = (pool, units);
        }

        _grants[number] = new Grant(requestType, pattern, uses) { Hops = hasHops ? ReadList(ref reader, _hops) : [] };
    }

    public void ReadHopDefinition(ref EntryReader reader)
    {
        var number = reader.ReadInt32();
        var pool = reader.ReadString();
        var link = reader.ReadString();
        var from = reader.ReadString();
        var to = reader.ReadString();

        var attributes = new KeyValuePair<string, string>[reader.ReadCount()];
        for (var index = 0; index < attributes.Length; index++)
        {
            var key = reader.ReadString();
            var value = reader.ReadString();
            attributes[index] = KeyValuePair.Create(key, value);
        }

        _hops[number] = new GrantedHop(pool, link, from, to, [.. attributes]);
    }

    public void ReadNameDefinition(ref EntryReader reader)
    {
        var number = reader.ReadInt32();
        _names[number] = reader.ReadString();
    }

    public void ReadOwnGrant(ref EntryReader reader) =>
        _grants[EntryFormat.OwnGrantNumber] = ReadParts(ref reader, isNested: false).ToGrant();

    private static T[] ReadList<T>(ref EntryReader reader, Dictionary<int, T> definitions)
    {
        var items = new T[reader.ReadCount()];
        for (var index = 0; index < items.Length; index++)
        {
            items[index] = definitions[reader.ReadInt32()];
        }

        return items;
    }

    /// <param name="isNested">Whether these are the parts of an old grant or of first terms, which cannot have such parts in turn.</param>
    private GrantParts ReadParts(ref EntryReader reader, bool isNested)
    {
        var parts = new GrantParts();
        for (var part = (GrantPart)reader.ReadByte(); part != GrantPart.End; part = (GrantPart)reader.ReadByte())
        {
            if (isNested && part is GrantPart.Old or GrantPart.FirstTerms)
            {
                throw new ArgumentOutOfRangeException(nameof(reader), part, "This part cannot be nested.");
            }

            ReadPart(part, ref reader, ref parts);
        }

        return parts;
    }

    private void ReadPart(GrantPart part, ref EntryReader reader, ref GrantParts parts)
    {
        switch (part)
        {
            case GrantPart.Pattern:
                parts.Shared = _grants[reader.ReadInt32()];
                break;
            case GrantPart.Route:
                parts.Route = ReadRoute(ref reader);
                break;
            case GrantPart.Path:
                parts.Hops = ReadList(ref reader, _hops);
                break;
            case GrantPart.Label:
                parts.Label = reader.ReadString();
                break;
            case GrantPart.MaxHops:
                parts.Limits = parts.Limits with { MaxHops = reader.ReadInt32() };
                break;
            case GrantPart.MaxLatency:
                parts.Limits = parts.Limits with { MaxLatencyNs = reader.ReadInt64() };
                break;
            case GrantPart.AvoidLinks:
                parts.Limits = parts.Limits with { AvoidLinks = ReadNames(ref reader) };
                break;
            case GrantPart.AvoidNodes:
                parts.Limits = parts.Limits with { AvoidNodes = ReadNames(ref reader) };
                break;
            case GrantPart.Bidirectional:
                parts.IsBidirectional = true;
                break;
            case GrantPart.Backup:
                parts.HasBackup = true;
                break;
            case GrantPart.GivenPath:
                parts.GivenPath = new GivenPath(ReadNames(ref reader));
                break;
            case GrantPart.ExtraPaths:
                parts.ExtraPaths = ReadExtraPaths(ref reader);
                break;
            case GrantPart.Modification:
                parts.Modification = new Modification(Revision: reader.ReadInt64(), Fingerprint: (ulong)reader.ReadInt64());
                break;
            case GrantPart.FirstTerms:
                parts.FirstTerms = ReadParts(ref reader, isNested: true).ToTerms();
                break;
            case GrantPart.Old:
                parts.Old = ReadParts(ref reader, isNested: true).ToGrant();
                break;
            case GrantPart.WithoutRoom:
                parts.WasWithoutRoom = true;
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(part));
        }
    }

    private ExtraPaths ReadExtraPaths(ref EntryReader reader)
    {
        var backup = ReadList(ref reader, _hops);
        var returnPath = ReadList(ref reader, _hops);
        var backupReturn = ReadList(ref reader, _hops);
        return ExtraPaths.Create(backup, returnPath, backupReturn);
    }

    private RouteTerms ReadRoute(ref EntryReader reader)
    {
        var source = _names[reader.ReadInt32()];
        var target = _names[reader.ReadInt32()];
        var serviceClass = _names[reader.ReadInt32()];
        var bandwidth = reader.ReadInt64();
        return new RouteTerms(source, target, bandwidth, serviceClass) { IsClassImplied = reader.ReadByte() != 0 };
    }

    private ImmutableArray<string> ReadNames(ref EntryReader reader) =>
        ImmutableCollectionsMarshal.AsImmutableArray(ReadList(ref reader, _names));
}
