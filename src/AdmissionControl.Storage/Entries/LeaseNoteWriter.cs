using System.Globalization;
using System.Text;
using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>Writes <see cref="LeaseNotes"/>.</summary>
internal sealed class LeaseNoteWriter(EntryBuffer buffer)
{
    private const int MaxDigits = 20;

    private bool _hasHolderNote;
    private string? _holder;

    /// <summary>The size of all the notes written so far.</summary>
    public long Bytes { get; private set; }

    /// <summary>A note holds only within its entry, so that a replay can begin at any entry.</summary>
    public void StartEntry() => _hasHolderNote = false;

    /// <summary>Writes whatever notes must come before a lease's record.</summary>
    public void Write(in Lease lease)
    {
        if (!_hasHolderNote || lease.Holder != _holder)
        {
            WriteNote(LeaseNotes.HolderPrefix, Encoding.UTF8.GetBytes(lease.Holder ?? ""));
            _hasHolderNote = true;
            _holder = lease.Holder;
        }

        if (lease.StartMs != lease.EndMs - lease.TtlMs)
        {
            Span<byte> digits = stackalloc byte[MaxDigits];
            lease.StartMs.TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
            WriteNote(LeaseNotes.StartPrefix, digits[..length]);
        }
    }

    private void WriteNote(ReadOnlySpan<byte> prefix, ReadOnlySpan<byte> text)
    {
        var start = buffer.Length;
        buffer.WriteTag(RecordTag.ValueRemoved);
        buffer.WriteBytes(prefix, text);
        Bytes += buffer.Length - start;
    }
}
