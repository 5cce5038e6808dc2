using Google.Protobuf;

namespace AdmissionControl.Storage;

/// <summary>The value of a domain's head key in etcd, which is stored as the text "NUMBER KEEPFROM".</summary>
/// <param name="Number">The number of the journal's last entry.</param>
/// <param name="KeepFrom">The number of the first entry that is still needed.</param>
internal readonly record struct JournalHead(long Number, long KeepFrom)
{
    public static JournalHead Empty => new(Number: 0, KeepFrom: 1);

    /// <summary>Parses the value of a head key. A missing or malformed value gives <see cref="Empty"/>.</summary>
    public static JournalHead Parse(ByteString? value)
    {
        if (value?.ToStringUtf8().Split(' ') is not [var numberText, var keepFromText])
        {
            return Empty;
        }

        if (long.TryParse(numberText, provider: null, out var number) && long.TryParse(keepFromText, provider: null, out var keepFrom))
        {
            return new JournalHead(number, keepFrom);
        }

        return Empty;
    }

    public ByteString ToBytes() => EtcdKeys.Bytes($"{Number} {KeepFrom}");
}
