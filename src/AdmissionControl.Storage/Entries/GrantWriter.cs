using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>Writes what leases were granted, for <see cref="GrantReader"/> to read.</summary>
/// <remarks>
/// Many leases share a pattern's grant, a hop or a name. So each of those is defined once, with a number, and later records refer to it
/// by that number. They all come from models. Paths and labels are written out with each lease, since there is no limit to their variety.
/// </remarks>
internal sealed class GrantWriter(EntryBuffer buffer)
{
    private readonly Dictionary<Grant, int> _grantNumbers = [];
    private readonly Dictionary<GrantedHop, int> _hopNumbers = [];
    private readonly Dictionary<string, int> _nameNumbers = [];

    /// <summary>The size of the definitions written since <see cref="ForgetDefinitions"/>.</summary>
    public long DefinitionBytes { get; private set; }

    /// <summary>The size of all the <see cref="RecordTag.OwnGrant"/> records written so far.</summary>
    public long OwnGrantBytes { get; private set; }

    /// <summary>Has everything defined again when it is next used, so that what follows can be read without what came before.</summary>
    public void ForgetDefinitions()
    {
        _grantNumbers.Clear();
        _hopNumbers.Clear();
        _nameNumbers.Clear();
        DefinitionBytes = 0;
    }

    /// <summary>Writes whatever records must come before that of a lease with this grant.</summary>
    /// <returns>The number by which the lease's record refers to the grant.</returns>
    public int Write(Grant grant)
    {
        var isShared = grant.Route is null && grant.Shared == grant;
        if (isShared && _grantNumbers.TryGetValue(grant, out var number))
        {
            return number;
        }

        var start = buffer.Length;
        DefineWhatIsNew(grant);
        DefinitionBytes += buffer.Length - start;
        if (isShared)
        {
            return _grantNumbers[grant];
        }

        start = buffer.Length;
        buffer.WriteTag(RecordTag.OwnGrant);
        WriteParts(grant);
        OwnGrantBytes += buffer.Length - start;
        return EntryFormat.OwnGrantNumber;
    }

    private void DefineWhatIsNew(Grant grant)
    {
        DefineHops(grant.Hops);
        DefineHops(grant.ExtraPaths.Backup);
        DefineHops(grant.ExtraPaths.Return);
        DefineHops(grant.ExtraPaths.BackupReturn);
        if (grant.Route is { } route)
        {
            DefineNamesOf(route);
        }
        else
        {
            DefineGrant(grant.Shared);
        }

        if (grant.Modification?.FirstTerms is { } firstTerms)
        {
            DefineNamesOf(firstTerms);
        }

        if (grant.Old is { } old)
        {
            DefineWhatIsNew(old);
        }
    }

    private void DefineNamesOf(RouteTerms route)
    {
        DefineNames([route.Source, route.Target, route.Class]);
        DefineNames(route.Limits.AvoidLinks.AsSpan());
        DefineNames(route.Limits.AvoidNodes.AsSpan());
        if (route.Path is { } path)
        {
            DefineNames(path.Pools.AsSpan());
        }
    }

    private void DefineHops(GrantedHop[] hops)
    {
        foreach (var hop in hops)
        {
            DefineHop(hop);
        }
    }

    private void DefineGrant(Grant grant)
    {
        var number = _grantNumbers.Count;
        if (!_grantNumbers.TryAdd(grant, number))
        {
            return;
        }

        var hasHops = grant.Hops.Length > 0;
        buffer.WriteTag(hasHops ? RecordTag.GrantDefinitionWithHops : RecordTag.GrantDefinition);
        buffer.WriteNumber(number);
        buffer.WriteString(grant.RequestType);
        buffer.WriteString(grant.Pattern);

        var uses = grant.Uses.ToList();
        buffer.WriteNumber(uses.Count);
        foreach (var (pool, units) in uses)
        {
            buffer.WriteString(pool);
            buffer.WriteNumber(units);
        }

        if (hasHops)
        {
            WriteHops(grant.Hops);
        }
    }

    private void DefineHop(GrantedHop hop)
    {
        var number = _hopNumbers.Count;
        if (!_hopNumbers.TryAdd(hop, number))
        {
            return;
        }

        buffer.WriteTag(RecordTag.HopDefinition);
        buffer.WriteNumber(number);
        buffer.WriteString(hop.Pool);
        buffer.WriteString(hop.Link);
        buffer.WriteString(hop.From);
        buffer.WriteString(hop.To);
        buffer.WriteNumber(hop.Attributes.Length);
        foreach (var (key, value) in hop.Attributes)
        {
            buffer.WriteString(key);
            buffer.WriteString(value);
        }
    }

    private void DefineNames(ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            var number = _nameNumbers.Count;
            if (_nameNumbers.TryAdd(name, number))
            {
                buffer.WriteTag(RecordTag.NameDefinition);
                buffer.WriteNumber(number);
                buffer.WriteString(name);
            }
        }
    }

    private void WriteParts(Grant grant)
    {
        if (grant.Route is { } route)
        {
            WriteTerms(route);
            WritePaths(grant);
        }
        else
        {
            StartPart(GrantPart.Pattern);
            buffer.WriteNumber(_grantNumbers[grant.Shared]);
        }

        if (grant.Label is { } label)
        {
            StartPart(GrantPart.Label);
            buffer.WriteString(label);
        }

        if (grant.Modification is { } modification)
        {
            WriteModification(modification);
        }

        StartPart(GrantPart.End);
    }

    private void WritePaths(Grant grant)
    {
        StartPart(GrantPart.Path);
        WriteHops(grant.Hops);
        if (grant.ExtraPaths != ExtraPaths.None)
        {
            StartPart(GrantPart.ExtraPaths);
            WriteHops(grant.ExtraPaths.Backup);
            WriteHops(grant.ExtraPaths.Return);
            WriteHops(grant.ExtraPaths.BackupReturn);
        }
    }

    private void WriteModification(Modification modification)
    {
        StartPart(GrantPart.Modification);
        buffer.WriteNumber(modification.Revision);
        buffer.WriteNumber(modification.Fingerprint);
        if (modification.WasWithoutRoom)
        {
            StartPart(GrantPart.WithoutRoom);
        }

        if (modification.FirstTerms is { } firstTerms)
        {
            StartPart(GrantPart.FirstTerms);
            WriteTerms(firstTerms);
            StartPart(GrantPart.End);
        }

        if (modification.Old is { } old)
        {
            StartPart(GrantPart.Old);
            WriteParts(old);
        }
    }

    private void WriteTerms(RouteTerms route)
    {
        StartPart(GrantPart.Route);
        buffer.WriteNumber(_nameNumbers[route.Source]);
        buffer.WriteNumber(_nameNumbers[route.Target]);
        buffer.WriteNumber(_nameNumbers[route.Class]);
        buffer.WriteNumber(route.Bandwidth);
        buffer.WriteNumber(Convert.ToByte(route.IsClassImplied));
        WriteLimits(route.Limits);
        WriteNamesIfAny(GrantPart.GivenPath, route.Path?.Pools ?? []);
        if (route.IsBidirectional)
        {
            StartPart(GrantPart.Bidirectional);
        }

        if (route.HasBackup)
        {
            StartPart(GrantPart.Backup);
        }
    }

    private void WriteLimits(RouteLimits limits)
    {
        if (limits.MaxHops is { } maxHops)
        {
            StartPart(GrantPart.MaxHops);
            buffer.WriteNumber(maxHops);
        }

        if (limits.MaxLatencyNs is { } maxLatencyNs)
        {
            StartPart(GrantPart.MaxLatency);
            buffer.WriteNumber(maxLatencyNs);
        }

        WriteNamesIfAny(GrantPart.AvoidLinks, limits.AvoidLinks);
        WriteNamesIfAny(GrantPart.AvoidNodes, limits.AvoidNodes);
    }

    private void WriteNamesIfAny(GrantPart part, ImmutableArray<string> names)
    {
        if (names.IsEmpty)
        {
            return;
        }

        StartPart(part);
        buffer.WriteNumber(names.Length);
        foreach (var name in names)
        {
            buffer.WriteNumber(_nameNumbers[name]);
        }
    }

    private void WriteHops(GrantedHop[] hops)
    {
        buffer.WriteNumber(hops.Length);
        foreach (var hop in hops)
        {
            buffer.WriteNumber(_hopNumbers[hop]);
        }
    }

    private void StartPart(GrantPart part) => buffer.WriteNumber((byte)part);
}
