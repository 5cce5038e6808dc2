namespace AdmissionControl.Storage;

/// <summary>
/// Keeps journals in a data directory. The default domain's journal is at the top, and each other domain's is in domains/NAME.
/// </summary>
public sealed class SqliteStorage(string directory) : IStorage
{
    // The default domain's lock stands for the whole directory, so it is taken first, whether or not that domain is used.
    private readonly SqliteStore _defaultStore = new(directory);

    public IEnumerable<string> Domains => [DomainNames.Default, .. FindOtherDomains()];

    private string DomainsDirectory => Path.Combine(directory, "domains");

    public IJournalStore Open(string domain)
    {
        if (domain == DomainNames.Default)
        {
            return new NonDisposingStore(_defaultStore);
        }

        return new SqliteStore(Path.Combine(DomainsDirectory, domain));
    }

    public void Dispose() => _defaultStore.Dispose();

    private IEnumerable<string> FindOtherDomains()
    {
        if (!Directory.Exists(DomainsDirectory))
        {
            return [];
        }

        return Directory.GetDirectories(DomainsDirectory)
            .Select(path => Path.GetFileName(path))
            .Where(name => DomainNames.IsValid(name) && name != DomainNames.Default);
    }

    /// <summary>Wraps the default domain's store, so that disposing of it does not unlock the directory.</summary>
    private sealed class NonDisposingStore(SqliteStore store) : IJournalStore
    {
        public string Name => store.Name;

        public IEnumerable<Entry> Read() => store.Read();

        public void Append(Entry entry) => store.Append(entry);

        public bool Tidy() => store.Tidy();

        public void Dispose()
        {
        }
    }
}
