using Etcdserverpb;
using Google.Protobuf;
using Grpc.Core;
using Mvccpb;

namespace AdmissionControl.Storage;

/// <summary>
/// One reading of a domain's journal. Every page is read at the revision of the first request, so the leader may write and
/// trim meanwhile.
/// </summary>
internal sealed class EtcdJournalReader(EtcdLink link, EtcdKeys keys, string domain, string storeName)
{
    // etcd limits a page only by its keys, so their number is chosen from the size of those just read.
    private const int PageBytes = 4 << 20;
    private const int MinKeysInAPage = PageBytes / EtcdEntries.PartBytes;
    private const int MaxKeysInAPage = 256;

    private long _revision;
    private long _keysInAPage = MinKeysInAPage;
    private KeyValue? _lastRead;

    /// <summary>If the next entry is no longer needed, it starts with the first that is.</summary>
    /// <exception cref="JournalChangedException">etcd was compacted or restored meanwhile.</exception>
    public IEnumerable<Entry> ReadAfter(long number)
    {
        var head = link.Range(new RangeRequest { Key = EtcdKeys.Bytes(keys.Heads + domain) });
        _revision = head.Header.Revision;
        var (last, keepFrom) = EtcdCluster.ParseHead(head.Kvs.FirstOrDefault()?.Value);
        var next = Math.Max(number + 1, keepFrom);
        List<ByteString> parts = [];
        while (next <= last)
        {
            foreach (var pair in ReadPage(next, last))
            {
                var (place, isEnd) = EtcdEntries.PlaceOf(pair, storeName);
                if (place != next)
                {
                    throw Missing(next);
                }

                parts.Add(pair.Value);
                if (isEnd)
                {
                    yield return EtcdEntries.Join(next, parts) ?? throw Missing(next);
                    next++;
                    parts.Clear();
                }
            }
        }
    }

    /// <returns>At least one key that has not been read.</returns>
    private List<KeyValue> ReadPage(long next, long last)
    {
        // etcd walks the whole range whatever the limit, so the range is kept short too.
        var page = Range(new RangeRequest
        {
            Key = _lastRead?.Key ?? EtcdKeys.Bytes(keys.Entry(domain, next)),
            RangeEnd = EtcdKeys.Bytes(keys.Entry(domain, Math.Min(last + 1, next + _keysInAPage))),
            Limit = _keysInAPage,
            Revision = _revision,
        });

        // Pages overlap by one key, because an etcd that was restored gives the same revision to another history.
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
            throw Missing(next);
        }

        var meanBytes = 1 + (page.Sum(pair => (long)pair.Value.Length) / page.Count);
        _keysInAPage = Math.Clamp(PageBytes / meanBytes, MinKeysInAPage, MaxKeysInAPage);
        _lastRead = page[^1];
        return page;
    }

    private List<KeyValue> Range(RangeRequest request)
    {
        try
        {
            return [.. link.Range(request).Kvs];
        }
        catch (StoreException error) when (EtcdLink.CodeOf(error) == StatusCode.OutOfRange)
        {
            // The revision has been compacted away, or lies in the future of a restored etcd.
            throw new JournalChangedException(storeName, error);
        }
    }

    private UnreadableStoreException Missing(long number) => UnreadableStoreException.Damaged(storeName, $"entry {number} is missing");
}
