using System.Collections.Concurrent;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Plans;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Domains;

/// <summary>The domains that this server has open.</summary>
internal sealed class DomainRegistry(IDomainFactory factory, ILoggerFactory loggers) : IDisposable
{
    private readonly ILogger _logger = loggers.CreateLogger(LogCategories.Domain);
    private readonly ConcurrentDictionary<string, Domain> _domains = [];
    private readonly Lock _openingLock = new();
    private bool _isDisposed;

    // Unlike Values, enumerating the dictionary takes no lock and makes no copy.
    public IEnumerable<Domain> All => _domains.Select(pair => pair.Value);

    /// <summary>At start-up, reads every domain of the store, and the one that the server's own file is for.</summary>
    public void RecoverAll(string ownDomain, PlanSource ownSource)
    {
        foreach (var name in factory.StoredDomains.Prepend(ownDomain).Distinct())
        {
            var domain = factory.Create(name, name == ownDomain ? ownSource : null);

            // It is added before it is read, so that it is disposed of with the rest if the reading fails.
            _domains[name] = domain;
            var hasPlan = domain.ReadStore();
            if (!hasPlan)
            {
                _domains.TryRemove(name, out _);
                domain.Dispose();
            }
        }

        // No call is answered until every domain has been read, so no grace may begin before then.
        foreach (var domain in All)
        {
            domain.OpenFirstSession();
        }
    }

    public void StartAll()
    {
        foreach (var domain in All.ToList())
        {
            domain.Start();
        }
    }

    public void TickAll()
    {
        foreach (var domain in All)
        {
            domain.Tick();
        }
    }

    public Domain? Find(string name) => _domains.GetValueOrDefault(name);

    /// <summary>Opens and starts a domain while the server runs, unless it is open already.</summary>
    /// <param name="initialPlan">The plan to begin with, if the store has none. It is given when a call creates the domain.</param>
    /// <exception cref="ApiException">There are too many domains, or the store cannot be opened.</exception>
    public Domain GetOrOpen(string name, InitialPlan? initialPlan = null)
    {
        lock (_openingLock)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            if (Find(name) is { } existing)
            {
                existing.LocalPlans.Initial ??= initialPlan;
                return existing;
            }

            if (initialPlan is not null && _domains.Count >= ApiLimits.MaxDomains)
            {
                var description = $"the server has its limit of {ApiLimits.MaxDomains} domains";
                throw new ApiException(StatusCode.ResourceExhausted, "domain", description);
            }

            var domain = Open(name, initialPlan);
            _domains[name] = domain;
            return domain;
        }
    }

    public void Dispose()
    {
        lock (_openingLock)
        {
            _isDisposed = true;
            foreach (var domain in All)
            {
                domain.RequestStop();
            }

            foreach (var domain in All)
            {
                domain.Dispose();
            }
        }
    }

    private Domain Open(string name, InitialPlan? initialPlan)
    {
        Domain? domain = null;
        try
        {
            domain = factory.Create(name, source: null);
            domain.LocalPlans.Initial = initialPlan;

            // A standby reads the store later, on its own thread.
            if (domain.Standby is null)
            {
                domain.ReadStore();
                domain.OpenFirstSession();
            }

            domain.Start();
            return domain;
        }
        catch (StoreException error)
        {
            domain?.Dispose();
            _logger.StoreFailed(name, error.Message);
            throw new ApiException(StatusCode.Unavailable, "the domain's store cannot be opened; the server's log says why");
        }
    }
}
