using System.Buffers;
using System.Numerics;
using System.Text;
using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>
/// Encodes entries in the <see cref="EntryFormat"/>, one after another. It alternates between two buffers, so that the next entry
/// can be filled while the sealed one is being stored.
/// </summary>
internal sealed class EntryWriter
{
    // A buffer that one large entry has grown past this size is dropped and not reused.
    private const int MaxReusedBufferBytes = 4 << 20;

    // Many leases share a grant. So a grant is written once, with a number, and lease records refer to it by that number.
    private readonly Dictionary<Grant, int> _grantNumbers = [];
    private ArrayBufferWriter<byte> _open = new();
    private ArrayBufferWriter<byte> _sealed = new();

    public EntryWriter() => WriteNumber(EntryFormat.Version);

    /// <summary>The size of the open entry so far.</summary>
    public int Length => _open.WrittenCount;

    /// <summary>The size of the grant definitions written since <see cref="ForgetDefinitions"/>.</summary>
    public long DefinitionBytes { get; private set; }

    /// <summary>Has each grant defined again when it is next used, so that what follows can be read without what came before.</summary>
    public void ForgetDefinitions()
    {
        _grantNumbers.Clear();
        DefinitionBytes = 0;
    }

    public void WriteRecord(in LedgerRecord record)
    {
        if (record.Kind == RecordKind.Granted)
        {
            WriteLease(record.Slot, record.Lease);
            return;
        }

        var tag = record.Kind switch
        {
            RecordKind.Renewed => RecordTag.Renewed,
            RecordKind.Graced => RecordTag.Graced,
            RecordKind.Forgotten => RecordTag.Forgotten,
            RecordKind.Released or RecordKind.Expired or RecordKind.Revoked => RecordTag.Ended,
            _ => throw new ArgumentOutOfRangeException(nameof(record), record.Kind, "This kind of record cannot be stored."),
        };
        WriteTag(tag);
        WriteNumber(record.Slot);
        if (record.Kind != RecordKind.Forgotten)
        {
            WriteNumber(record.EndMs);
        }
    }

    /// <summary>Writes a whole lease, either for a new grant or for a snapshot.</summary>
    public void WriteLease(int slot, in Lease lease)
    {
        if (!_grantNumbers.TryGetValue(lease.Grant!, out var grantNumber))
        {
            grantNumber = DefineGrant(lease.Grant!);
        }

        var hasRequest = !lease.Request.IsNone;
        WriteTag(hasRequest ? RecordTag.LeaseWithRequest : RecordTag.Lease);
        WriteNumber(slot);
        WriteNumber(grantNumber);
        WriteNumber(lease.Secret.High);
        WriteNumber(lease.Secret.Low);
        WriteNumber(lease.EndMs);
        WriteNumber(lease.TtlMs);
        WriteNumber(lease.PlanVersion);
        WriteNumber((byte)lease.Stage);
        if (hasRequest)
        {
            WriteNumber(lease.Request.High);
            WriteNumber(lease.Request.Low);
        }
    }

    /// <param name="value">The new value, or null to record that the key was removed.</param>
    public void WriteValue(string key, byte[]? value)
    {
        if (value is null)
        {
            WriteTag(RecordTag.ValueRemoved);
            WriteString(key);
            return;
        }

        WriteTag(RecordTag.Value);
        WriteString(key);
        WriteNumber(value.Length);
        _open.Write(value);
    }

    /// <summary>Ends the open entry with its time and checksum, and starts the next.</summary>
    /// <returns>The entry, whose bytes are valid until the next one is sealed.</returns>
    public Entry Seal(long number, long keepFrom, Stamp stamp)
    {
        WriteTag(RecordTag.Time);
        WriteNumber(stamp.LedgerMs);
        WriteNumber(stamp.WallMs);
        WriteNumber(EntryFormat.ComputeChecksum(number, keepFrom, _open.WrittenSpan));

        (_sealed, _open) = (_open, _sealed);
        if (_open.Capacity > MaxReusedBufferBytes)
        {
            _open = new ArrayBufferWriter<byte>();
        }

        _open.ResetWrittenCount();
        WriteNumber(EntryFormat.Version);
        return new Entry(number, keepFrom, _sealed.WrittenMemory);
    }

    /// <returns>The number that the grant was given.</returns>
    private int DefineGrant(Grant grant)
    {
        var number = _grantNumbers.Count;
        var lengthBefore = Length;
        var uses = grant.Uses.ToList();
        _grantNumbers.Add(grant, number);

        WriteTag(RecordTag.GrantDefinition);
        WriteNumber(number);
        WriteString(grant.RequestType);
        WriteString(grant.Pattern);
        WriteNumber(uses.Count);
        foreach (var (pool, units) in uses)
        {
            WriteString(pool);
            WriteNumber(units);
        }

        DefinitionBytes += Length - lengthBefore;
        return number;
    }

    private void WriteTag(RecordTag tag) => WriteNumber((byte)tag);

    private void WriteString(string text)
    {
        WriteNumber(Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, _open);
    }

    /// <summary>Writes as many bytes as <typeparamref name="T"/> has, so the type of each argument is part of the stored format.</summary>
    private void WriteNumber<T>(T number)
        where T : IBinaryInteger<T>
    {
        var bytesWritten = number.WriteLittleEndian(_open.GetSpan(sizeof(long)));
        _open.Advance(bytesWritten);
    }
}
