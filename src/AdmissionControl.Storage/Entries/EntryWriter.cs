using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>Encodes entries in the <see cref="EntryFormat"/>, one after another.</summary>
internal sealed class EntryWriter
{
    private readonly EntryBuffer _buffer = new();
    private readonly LeaseNoteWriter _notes;

    public EntryWriter()
    {
        Grants = new GrantWriter(_buffer);
        _notes = new LeaseNoteWriter(_buffer);
    }

    /// <summary>The size of the open entry so far.</summary>
    public int Length => _buffer.Length;

    public GrantWriter Grants { get; }

    /// <summary>What has been written so far for single leases, beyond the fixed size of each: their own grants and their notes.</summary>
    public long LeaseDetailBytes => Grants.OwnGrantBytes + _notes.Bytes;

    public void WriteRecord(in LedgerRecord record)
    {
        if (record.Kind is RecordKind.Granted or RecordKind.Modified)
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
        _buffer.WriteTag(tag);
        _buffer.WriteNumber(record.Slot);
        if (record.Kind != RecordKind.Forgotten)
        {
            _buffer.WriteNumber(record.EndMs);
        }
    }

    /// <summary>Writes a whole lease, for a new grant, a modification or a snapshot.</summary>
    public void WriteLease(int slot, in Lease lease)
    {
        _notes.Write(lease);
        var grantNumber = Grants.Write(lease.Grant!);
        var hasRequest = !lease.Request.IsNone;
        _buffer.WriteTag(hasRequest ? RecordTag.LeaseWithRequest : RecordTag.Lease);
        _buffer.WriteNumber(slot);
        _buffer.WriteNumber(grantNumber);
        _buffer.WriteNumber(lease.Secret.High);
        _buffer.WriteNumber(lease.Secret.Low);
        _buffer.WriteNumber(lease.EndMs);
        _buffer.WriteNumber(lease.TtlMs);
        _buffer.WriteNumber(lease.PlanVersion);
        _buffer.WriteNumber((byte)lease.Stage);
        if (hasRequest)
        {
            _buffer.WriteNumber(lease.Request.High);
            _buffer.WriteNumber(lease.Request.Low);
        }
    }

    /// <param name="value">The new value, or null to record that the key was removed.</param>
    public void WriteValue(string key, byte[]? value)
    {
        if (value is null)
        {
            _buffer.WriteTag(RecordTag.ValueRemoved);
            _buffer.WriteString(key);
            return;
        }

        _buffer.WriteTag(RecordTag.Value);
        _buffer.WriteString(key);
        _buffer.WriteBytes(value);
    }

    /// <summary>Ends the open entry with its time and checksum, and starts the next.</summary>
    /// <returns>The entry, whose bytes are valid until the next one is sealed.</returns>
    public Entry Seal(long number, long keepFrom, Stamp stamp)
    {
        _buffer.WriteTag(RecordTag.Time);
        _buffer.WriteNumber(stamp.LedgerMs);
        _buffer.WriteNumber(stamp.WallMs);
        _notes.StartEntry();
        return _buffer.Seal(number, keepFrom);
    }
}
