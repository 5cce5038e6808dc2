using AdmissionControl.Storage;

namespace AdmissionControl.Server.Domains;

/// <summary>Puts domains together on whichever store the server uses.</summary>
internal interface IDomainFactory
{
    /// <summary>The names of the domains that may have a journal in the store.</summary>
    IEnumerable<string> StoredDomains { get; }

    /// <summary>Makes a domain that has not yet read its journal.</summary>
    /// <param name="source">Null unless the server's own file is for this domain.</param>
    /// <exception cref="StoreException">The domain's store cannot be opened.</exception>
    Domain Create(string name, PlanSource? source);
}
