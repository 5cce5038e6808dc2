namespace AdmissionControl.Storage;

/// <summary>The place where a deployment keeps its journals, one for each domain.</summary>
public interface IStorage : IDisposable
{
    /// <summary>The names of the domains that may have a journal.</summary>
    IEnumerable<string> Domains { get; }

    /// <summary>Opens a domain's journal, which the caller must dispose of. A journal that does not exist reads as empty.</summary>
    IJournalStore Open(string domain);
}
