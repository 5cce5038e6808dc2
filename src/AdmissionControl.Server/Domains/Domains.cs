using System.Collections.Concurrent;
using AdmissionControl.Storage;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server;

/// <summary>The domains that this server has open.</summary>
internal sealed class Domains(
    ServerOptions options, PlanSource source, ServerMetrics metrics, OverloadSignal overload, ILogger<Domain> logger) : IDisposable
{
    private readonly ConcurrentDictionary<string, Domain> _open = [];
    private readonly Lock _opening = new();
    private bool _disposed;

    public IEnumerable<Domain> All => _open.Select(open => open.Value);

    /// <summary>Opens those of the store, and the one that the server's own file is for.</summary>
    public void Recover()
    {
        foreach (var name in (options.Storage?.Domains ?? []).Prepend(options.Domain).Distinct())
        {
            var domain = _open[name] = new Domain(name, options, name == options.Domain ? source : null, metrics, overload, logger);
            if (!domain.Recover())
            {
                _open.TryRemove(name, out _);
                domain.Dispose();
            }
        }

        // No call is answered until all have been read, so no grace may begin before.
        foreach (var domain in All)
        {
            domain.Resume();
        }
    }

    public void Start() => All.ToList().ForEach(domain => domain.Start());

    public Domain? Find(string name) => _open.GetValueOrDefault(name);

    /// <param name="first">The plan to begin with, if the store has none.</param>
    public Domain Open(string name, FirstPlan? first = null)
    {
        lock (_opening)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            if (Find(name) is { } open)
            {
                open.Plans.First ??= first;
                return open;
            }

            return first is not null && _open.Count >= ApiLimits.MaxDomains
                ? throw new Refusal(StatusCode.ResourceExhausted, "domain", $"the server has its limit of {ApiLimits.MaxDomains} domains")
                : _open[name] = OpenNew(name, first);
        }
    }

    public void Tick()
    {
        foreach (var domain in All)
        {
            domain.Tick();
        }
    }

    public void Dispose()
    {
        lock (_opening)
        {
            _disposed = true;
            All.ToList().ForEach(domain => domain.BeginToStop());
            All.ToList().ForEach(domain => domain.Dispose());
            options.Storage?.Dispose();
        }
    }

    private Domain OpenNew(string name, FirstPlan? first)
    {
        Domain? domain = null;
        try
        {
            domain = new Domain(name, options, null, metrics, overload, logger);
            domain.Plans.First = first;

            // A standby reads the store on its own thread.
            if (domain.Standby is null)
            {
                domain.Recover();
                domain.Resume();
            }

            domain.Start();
            return domain;
        }
        catch (StoreException error)
        {
            domain?.Dispose();
            new DomainLog(logger, name).StoreFailed(error.Message);
            throw new Refusal(StatusCode.Unavailable, "the domain's store cannot be opened; the server's log says why", []);
        }
    }
}
