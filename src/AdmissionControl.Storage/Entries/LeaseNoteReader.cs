using System.Globalization;
using System.Text;
using AdmissionControl.Core;

namespace AdmissionControl.Storage;

/// <summary>Reads <see cref="LeaseNotes"/>. A note that makes no sense throws <see cref="ArgumentOutOfRangeException"/>.</summary>
internal sealed class LeaseNoteReader
{
    // So that all the leases of one holder share one string. The names come from a credentials file, so they are few.
    private readonly Dictionary<string, string> _holders = [];
    private bool _hasHolderNote;
    private string? _holder;
    private long? _nextStartMs;

    public void StartEntry()
    {
        _hasHolderNote = false;
        _nextStartMs = null;
    }

    /// <param name="key">The key of a <see cref="RecordTag.ValueRemoved"/> record.</param>
    /// <returns>False if the key is not a note.</returns>
    public bool TryRead(ReadOnlySpan<byte> key)
    {
        if (key.StartsWith(LeaseNotes.HolderPrefix))
        {
            var name = Encoding.UTF8.GetString(key[LeaseNotes.HolderPrefix.Length..]);
            _holders.TryAdd(name, name);
            _holder = name.Length == 0 ? null : _holders[name];
            _hasHolderNote = true;
            return true;
        }

        if (!key.StartsWith(LeaseNotes.StartPrefix))
        {
            return false;
        }

        if (!long.TryParse(key[LeaseNotes.StartPrefix.Length..], CultureInfo.InvariantCulture, out var startMs))
        {
            throw new ArgumentOutOfRangeException(nameof(key));
        }

        _nextStartMs = startMs;
        return true;
    }

    /// <summary>Completes the lease that has just been read with what the notes before it say, and uses up the note of its start.</summary>
    public Lease Complete(in Lease lease)
    {
        var startMs = _nextStartMs ?? lease.EndMs - lease.TtlMs;
        _nextStartMs = null;
        if (!_hasHolderNote)
        {
            return lease with { StartMs = Lease.UnknownStart };
        }

        return lease with { Holder = _holder, StartMs = startMs };
    }
}
