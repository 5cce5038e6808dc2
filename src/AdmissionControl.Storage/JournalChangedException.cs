namespace AdmissionControl.Storage;

/// <summary>The entries that were being read have gone from the store. Reading again will find those that replaced them.</summary>
internal sealed class JournalChangedException(string store, Exception? cause = null)
    : StoreException($"{store} was compacted or restored while it was read", cause);
