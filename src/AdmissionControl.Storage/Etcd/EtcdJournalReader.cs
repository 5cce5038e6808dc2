using Etcdserverpb;
using Google.Protobuf;
using Grpc.Core;
using Mvccpb;

namespace AdmissionControl.Storage;

/// <summary>
/// Reads a domain's journal from etcd once, a page at a time. Every page is read at the revision of the first request, so the
/// leader may append and trim meanwhile.
/// </summary>
internal sealed class EtcdJournalReader(EtcdConnection connection, EtcdKeys keys, string domain, string storeName)
{
    // etcd can limit a page only by its number of keys, so that number is chosen from the size of the values just read.
    private const int TargetPageBytes = 4 << 20;
    private const int MinKeysPerPage = TargetPageBytes / EtcdEntryLayout.PartBytes;
    private const int MaxKeysPerPage = 256;

    private long _revision;
    private long _keysPerPage = MinKeysPerPage;
    private KeyValue? _lastRead;

    /// <summary>Reads the entries after a number. If the next one is no longer needed, it starts with the first that is.</summary>
    /// <exception cref="JournalChangedException">etcd was compacted or restored meanwhile.</exception>
    public IEnumerable<Entry> ReadAfter(long number)
    {
        var headResponse = connection.Range(EtcdKeys.RangeOfKey(keys.HeadKey(domain)));
        _revision = headResponse.Header.Revision;
        var head = JournalHead.Parse(headResponse.Kvs.FirstOrDefault()?.Value);

        var next = Math.Max(number + 1, head.KeepFrom);
        List<ByteString> values = [];
        while (next <= head.Number)
        {
            foreach (var stored in ReadPage(next, head.Number))
            {
                var (entryNumber, isEnd) = EtcdEntryLayout.ParseKey(stored, storeName);
                if (entryNumber != next)
                {
                    throw MissingEntry(next);
                }

                values.Add(stored.Value);
                if (!isEnd)
                {
                    continue;
                }

                if (EtcdEntryLayout.Decode(next, values) is not { } entry)
                {
                    throw MissingEntry(next);
                }

                yield return entry;
                next++;
                values.Clear();
            }
        }
    }

    /// <returns>At least one key that has not been read yet.</returns>
    private List<KeyValue> ReadPage(long nextEntry, long lastEntry)
    {
        // etcd walks the whole range whatever the limit, so the range is kept short too.
        var endEntry = Math.Min(lastEntry + 1, nextEntry + _keysPerPage);
        var page = ReadRange(new RangeRequest
        {
            Key = _lastRead?.Key ?? EtcdKeys.Bytes(keys.EntryFolder(domain, nextEntry)),
            RangeEnd = EtcdKeys.Bytes(keys.EntryFolder(domain, endEntry)),
            Limit = _keysPerPage,
            Revision = _revision,
        });

        // Pages overlap by one key, because an etcd that was restored gives the same revision to a different history.
        if (_lastRead is not null)
        {
            if (!_lastRead.Equals(page.FirstOrDefault()))
            {
                throw new JournalChangedException(storeName);
            }

            page.RemoveAt(0);
        }

        if (page.Count == 0)
        {
            throw MissingEntry(nextEntry);
        }

        var pageBytes = page.Sum(stored => (long)stored.Value.Length);
        var meanBytes = 1 + (pageBytes / page.Count);
        _keysPerPage = Math.Clamp(TargetPageBytes / meanBytes, MinKeysPerPage, MaxKeysPerPage);
        _lastRead = page[^1];
        return page;
    }

    private List<KeyValue> ReadRange(RangeRequest request)
    {
        try
        {
            return [.. connection.Range(request).Kvs];
        }
        catch (StoreException error) when (EtcdConnection.StatusCodeOf(error) == StatusCode.OutOfRange)
        {
            // The revision has been compacted away, or etcd was restored and has not reached it.
            throw new JournalChangedException(storeName, error);
        }
    }

    private UnreadableStoreException MissingEntry(long number) => UnreadableStoreException.Damaged(storeName, $"entry {number} is missing");
}
