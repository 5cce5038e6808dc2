namespace AdmissionControl.Storage;

/// <summary>A failure that trying again will not fix: the store is damaged, or a later release wrote it.</summary>
public sealed class UnreadableStoreException(string message, Exception? cause = null) : StoreException(message, cause)
{
    internal static UnreadableStoreException Damaged(string store, string problem, Exception? cause = null) =>
        new($"{store} is damaged: {problem}. It was left untouched. Restore a copy, or move it away to start with no leases.", cause);

    internal static UnreadableStoreException Newer(string store, long version, int maxVersion) =>
        new($"{store} has format version {version}, and this release reads up to {maxVersion}. It was left untouched. Upgrade admission.");
}
