namespace AdmissionControl.Storage;

public class StoreException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The entries that were being read have gone from the store. A new reading will find those that replaced them.</summary>
internal sealed class JournalChangedException(string store, Exception? cause = null)
    : StoreException($"{store} was compacted or restored while it was read", cause);

/// <summary>A store that trying again will not mend: it is damaged, or a later release wrote it.</summary>
public sealed class UnreadableStoreException(string message, Exception? cause = null) : StoreException(message, cause)
{
    internal static UnreadableStoreException Damaged(string store, string how, Exception? cause = null) => new(
        $"{store} is damaged: {how}. It was left untouched. Restore a copy, or move it away to start with no leases.", cause);

    internal static UnreadableStoreException Newer(string store, long version, int newest) => new(
        $"{store} has format version {version}, and this release reads up to {newest}. It was left untouched. Upgrade admission.");
}
