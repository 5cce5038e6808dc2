using System.Threading.Channels;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Planning;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Cli;

internal sealed record DriveSettings(TimeSpan Duration, double Speed, long Seed);

/// <summary>
/// Sends each arrival and each departure when it is due. One loop owns all state; calls run beside it and post their
/// outcomes back. If the server cannot keep up, the model's clock waits, so the offered load stays the model's.
/// </summary>
internal sealed class Driver(ServerConnection server, Model model, DriveSettings settings, Terminal terminal)
{
    private const int MostCallsInFlight = 32;
    private const int MostFailures = 100;
    private static readonly TimeSpan LongestNap = TimeSpan.FromMilliseconds(100);

    private readonly DriveReport _report = new();
    private readonly PriorityQueue<(string Lease, int? Pattern), double> _departures = new();
    private readonly CongestionMeter _congestion = new(model);
    private readonly Channel<Action> _outcomes = Channel.CreateUnbounded<Action>();
    private readonly string _run = Guid.NewGuid().ToString("N");
    private long _sent;
    private int _inFlight;

    // Calls get no cancellation: after an interrupt, a lease on its way must still arrive so that it can be released.
    private static CallOptions Patient => new(deadline: DateTime.UtcNow.AddSeconds(15));

    public async Task<DriveReport> RunAsync(CancellationToken stop)
    {
        await PlayAsync(stop);
        _report.Revenue -= _congestion.CostUpTo(_report.ModelSeconds);
        while (_inFlight > 0 || (_departures.Count > 0 && _report.FailedCalls < MostFailures))
        {
            if (_inFlight < MostCallsInFlight && _report.FailedCalls < MostFailures && _departures.TryDequeue(out var left, out _))
            {
                Start(ReleaseAsync(left.Lease));
            }
            else
            {
                Finish(await _outcomes.Reader.ReadAsync(CancellationToken.None));
            }
        }

        return _report;
    }

    private async Task PlayAsync(CancellationToken stop)
    {
        using var progress = new ProgressLine(terminal);
        var traffic = new Traffic(model, new SeededRandom(settings.Seed));
        var arrival = traffic.Next();
        var start = terminal.Time.GetTimestamp();
        var elapsed = TimeSpan.Zero;
        while (elapsed < settings.Duration && !stop.IsCancellationRequested && _report.FailedCalls < MostFailures)
        {
            while (_outcomes.Reader.TryRead(out var outcome))
            {
                Finish(outcome);
            }

            var leaves = _departures.TryPeek(out _, out var next) && next < arrival.Seconds;
            next = leaves ? next : arrival.Seconds;
            var early = (next / settings.Speed) - elapsed.TotalSeconds;
            if (early > 0)
            {
                await NapAsync(TimeSpan.FromSeconds(Math.Clamp(early, 0.001, LongestNap.TotalSeconds)));
            }
            else if (_inFlight >= MostCallsInFlight)
            {
                Finish(await _outcomes.Reader.ReadAsync(CancellationToken.None));
            }
            else if (leaves)
            {
                Depart(next);
            }
            else
            {
                Start(DecideAsync(arrival));
                arrival = traffic.Next();
            }

            elapsed = terminal.Time.GetElapsedTime(start);
            _report.ModelSeconds = Math.Min(arrival.Seconds, elapsed.TotalSeconds * settings.Speed);
            _report.Speed = elapsed > TimeSpan.Zero ? _report.ModelSeconds / elapsed.TotalSeconds : settings.Speed;
            progress.Report($"{elapsed.TotalSeconds:0} s: {_report.Admitted:N0} admitted, {_report.Blocked:N0} blocked");
        }
    }

    private void Depart(double seconds)
    {
        var (lease, pattern) = _departures.Dequeue();
        Start(ReleaseAsync(lease));
        if (pattern is { } known)
        {
            _congestion.End(known, seconds);
        }
    }

    // An outcome ends the nap early, because it may bring a departure that is due sooner.
    private async Task NapAsync(TimeSpan longest)
    {
        using var alarm = new CancellationTokenSource(longest, terminal.Time);
        await ((Task)_outcomes.Reader.WaitToReadAsync(alarm.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Start(Task<Action> call)
    {
        _inFlight++;
        _ = PostAsync();

        async Task PostAsync()
        {
            try
            {
                _outcomes.Writer.TryWrite(await call);
            }
            catch (RpcException error)
            {
                _outcomes.Writer.TryWrite(error.StatusCode == StatusCode.NotFound
                    ? () => _report.UnknownType++
                    : () => _report.CountFailure(
                        $"{error.StatusCode}: {error.Status.DebugException?.GetBaseException().Message ?? error.Status.Detail}"));
            }
        }
    }

    private void Finish(Action outcome)
    {
        _inFlight--;
        outcome();
    }

    private async Task<Action> DecideAsync(Arrival arrival)
    {
        var type = model.RequestTypes[arrival.RequestType];

        // Long enough for any run; were this process killed, the leases would still end.
        var ttl = (settings.Duration + TimeSpan.FromMinutes(1)).ToDuration();
        var request = new DecideRequest { RequestType = type.Name, RequestId = $"{_run}-{++_sent}", Ttl = ttl, Domain = server.Domain };
        var answer = await DecideOrCancelAsync(request);
        return () =>
        {
            // A pattern that a later plan added is priced and timed as its type.
            var pattern = model.PatternsOf(arrival.RequestType).Cast<int?>()
                .FirstOrDefault(known => model.Patterns[known!.Value].Name == answer.Pattern);
            var (revenue, seconds) = pattern is { } known
                ? (model.NetRevenue(known), model.Patterns[known].HoldingSeconds)
                : (type.Reward, type.HoldingSeconds);
            _report.Count(answer, answer.Admitted ? revenue : 0);
            if (answer.Admitted)
            {
                _departures.Enqueue((answer.LeaseId, pattern), arrival.Seconds + (arrival.Length * seconds));
            }

            if (pattern is { } admitted)
            {
                _congestion.Start(admitted, arrival.Seconds);
            }
        };
    }

    private async Task<DecideResponse> DecideOrCancelAsync(DecideRequest request)
    {
        try
        {
            return await server.Admission.DecideAsync(request, Patient);
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.DeadlineExceeded or StatusCode.Unavailable)
        {
            // It may have been granted, or may yet be. If this fails too, the lease ends by its TTL.
            var cancel = new ReleaseRequest { RequestId = request.RequestId, Cancel = true, Domain = server.Domain };
            Task release = server.Admission.ReleaseAsync(cancel, Patient).ResponseAsync;
            await release.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    private async Task<Action> ReleaseAsync(string lease)
    {
        var answer = await server.Admission.ReleaseAsync(new ReleaseRequest { LeaseId = lease, Domain = server.Domain }, Patient);
        return () =>
        {
            if (!answer.Released)
            {
                _report.CountFailure("the server no longer knew a lease that it had granted");
            }
        };
    }
}
