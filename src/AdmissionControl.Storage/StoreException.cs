namespace AdmissionControl.Storage;

/// <summary>A store could not be read or written. Trying again may help, unless it is an <see cref="UnreadableStoreException"/>.</summary>
public class StoreException(string message, Exception? cause = null) : Exception(message, cause);
