using System.Diagnostics;

namespace AdmissionControl.Benchmarks;

/// <summary>One side of a <see cref="Race"/>: a load, the server that takes it, and the rate of each round so far.</summary>
/// <param name="server">Null if the server is several processes.</param>
internal sealed class Contender(string name, LoadGenerator load, Process? server = null)
{
    private const double MinAdmittedShare = 0.9;

    private readonly List<double> _rates = [];
    private TimeSpan _elapsed;
    private TimeSpan _serverTime;
    private long _operations;

    /// <summary>Operations per second, by round.</summary>
    public IReadOnlyList<double> Rates => _rates;

    public void WarmUp(double seconds) => load.Run(seconds);

    public void RunRound(double seconds)
    {
        var serverTimeBefore = ServerTime();
        var operationsBefore = load.Work.Operations;
        var clock = Stopwatch.StartNew();
        _rates.Add(load.Run(seconds));
        _elapsed += clock.Elapsed;
        _serverTime += ServerTime() - serverTimeBefore;
        _operations += load.Work.Operations - operationsBefore;
    }

    /// <summary>Throws if too many requests were blocked. A block is cheaper than a grant, so this side would look too fast.</summary>
    public void RequireMostAdmitted()
    {
        if (load.Work.AdmittedShare < MinAdmittedShare)
        {
            throw new InvalidOperationException($"{name} admitted {load.Work.AdmittedShare:P0}, which is too few for a fair run.");
        }
    }

    /// <summary>Summarises the rounds. A server whose core was not busy was waiting for the disk or for the load.</summary>
    public string Describe()
    {
        var description = $"{name}: {load.Work.AdmittedShare:P1} admitted";
        if (server is null)
        {
            return description;
        }

        var perProcessorSecond = _operations / _serverTime.TotalSeconds;
        return $"{description}, server's core {_serverTime / _elapsed:P0} busy, {perProcessorSecond:N0} operations per second of its CPU";
    }

    private TimeSpan ServerTime()
    {
        server?.Refresh();
        return server?.TotalProcessorTime ?? TimeSpan.Zero;
    }
}
