using System.Threading.Channels;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Planning;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Cli;

/// <summary>
/// Plays a model's traffic against a server: a Decide call for each arrival and a Release call for each departure, when it is due.
/// If the server cannot keep up, model time slows down, so that the offered load is still the model's.
/// </summary>
/// <remarks>
/// One loop owns all state, so there are no locks. Calls run concurrently with the loop, and each ends by posting a completion:
/// an action that the loop runs to record the call's result.
/// </remarks>
internal sealed class Driver(ServerConnection server, Model model, OfferedTraffic traffic, DriveSettings settings, Terminal terminal)
{
    private const int MaxCallsInFlight = 32;
    private const int MaxFailures = 100;
    private const double MinWaitSeconds = 0.001;
    private const double MaxWaitSeconds = 0.1;

    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan TtlMargin = TimeSpan.FromMinutes(1);

    private readonly DriveReport _report = new();
    private readonly CongestionMeter _congestion = new(model);
    private readonly Channel<Action> _completions = Channel.CreateUnbounded<Action>();
    private readonly string _runId = Guid.NewGuid().ToString("N");

    // The leases that are held, ordered by the model time at which each departs.
    private readonly PriorityQueue<HeldLease, double> _departures = new();

    private long _requestCount;
    private int _callsInFlight;

    private bool HasTooManyFailures => _report.FailedCalls >= MaxFailures;

    /// <summary>Plays traffic until the duration ends, an interrupt comes or too many calls fail, and then releases its leases.</summary>
    public async Task<DriveReport> RunAsync(CancellationToken stop)
    {
        await PlayAsync(stop);
        _report.Revenue -= _congestion.CostUpTo(_report.ModelSeconds);
        await ReleaseRemainingLeasesAsync();
        return _report;
    }

    // Calls are never cancelled. After an interrupt, a lease that is being granted must still arrive so that it can be released.
    private static CallOptions CreateCallOptions() => new(deadline: DateTime.UtcNow + CallTimeout);

    private async Task PlayAsync(CancellationToken stop)
    {
        using var progress = new ProgressLine(terminal);
        var start = terminal.Time.GetTimestamp();
        var elapsed = TimeSpan.Zero;

        while (elapsed < settings.Duration && !stop.IsCancellationRequested && !HasTooManyFailures)
        {
            while (_completions.Reader.TryRead(out var completion))
            {
                Complete(completion);
            }

            var departureIsNext = _departures.TryPeek(out _, out var departureSeconds) && departureSeconds < traffic.NextSeconds;
            var eventSeconds = departureIsNext ? departureSeconds : traffic.NextSeconds;
            var secondsUntilDue = (eventSeconds / settings.Speed) - elapsed.TotalSeconds;
            if (secondsUntilDue > 0)
            {
                await WaitAsync(secondsUntilDue);
            }
            else if (_callsInFlight >= MaxCallsInFlight)
            {
                await CompleteNextCallAsync();
            }
            else if (departureIsNext)
            {
                Depart(departureSeconds);
            }
            else
            {
                Track(DecideAsync(traffic.Take()));
            }

            elapsed = terminal.Time.GetElapsedTime(start);
            RecordModelTime(elapsed);
            progress.Report($"{elapsed.TotalSeconds:0} s: {_report.Admitted:N0} admitted, {_report.Blocked:N0} blocked");
        }
    }

    /// <summary>Releases every held lease and waits for all calls to end. After too many failures it only waits.</summary>
    private async Task ReleaseRemainingLeasesAsync()
    {
        while (true)
        {
            var hasLeaseToRelease = _departures.Count > 0 && !HasTooManyFailures;
            if (hasLeaseToRelease && _callsInFlight < MaxCallsInFlight)
            {
                var lease = _departures.Dequeue();
                Track(ReleaseAsync(lease.Id));
            }
            else if (_callsInFlight > 0)
            {
                await CompleteNextCallAsync();
            }
            else
            {
                return;
            }
        }
    }

    private void RecordModelTime(TimeSpan elapsed)
    {
        // Model time does not pass an arrival that has not been sent.
        _report.ModelSeconds = Math.Min(traffic.NextSeconds, elapsed.TotalSeconds * settings.Speed);
        if (elapsed > TimeSpan.Zero)
        {
            _report.Speed = _report.ModelSeconds / elapsed.TotalSeconds;
        }
        else
        {
            _report.Speed = settings.Speed;
        }
    }

    private void Depart(double modelSeconds)
    {
        var lease = _departures.Dequeue();
        Track(ReleaseAsync(lease.Id));
        if (lease.Pattern is { } pattern)
        {
            _congestion.End(pattern, modelSeconds);
        }
    }

    /// <summary>Waits for a short time. A completion ends the wait early, because it may add a departure that is due sooner.</summary>
    private async Task WaitAsync(double seconds)
    {
        var delay = TimeSpan.FromSeconds(Math.Clamp(seconds, MinWaitSeconds, MaxWaitSeconds));
        using var timeout = new CancellationTokenSource(delay, terminal.Time);
        Task completionPosted = _completions.Reader.WaitToReadAsync(timeout.Token).AsTask();
        await completionPosted.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Counts a call as in flight until the loop has run its completion.</summary>
    private void Track(Task<Action> call)
    {
        _callsInFlight++;
        _ = PostCompletionAsync(call);
    }

    private async Task PostCompletionAsync(Task<Action> call)
    {
        Action completion;
        try
        {
            completion = await call;
        }
        catch (RpcException error)
        {
            completion = () => RecordError(error);
        }

        _completions.Writer.TryWrite(completion);
    }

    private async Task CompleteNextCallAsync() => Complete(await _completions.Reader.ReadAsync(CancellationToken.None));

    private void Complete(Action completion)
    {
        _callsInFlight--;
        completion();
    }

    private async Task<Action> DecideAsync(OfferedRequest offered)
    {
        _requestCount++;
        var request = offered.Message;
        request.RequestId = $"{_runId}-{_requestCount}";
        request.Domain = server.Domain;

        // The TTL outlasts the run, and yet the leases still expire if this process is killed.
        request.Ttl = (settings.Duration + TtlMargin).ToDuration();

        var response = await DecideOrCancelAsync(request);
        return () => RecordDecision(offered, response);
    }

    private async Task<DecideResponse> DecideOrCancelAsync(DecideRequest request)
    {
        try
        {
            return await server.Admission.DecideAsync(request, CreateCallOptions());
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.DeadlineExceeded or StatusCode.Unavailable)
        {
            // The request may have been granted, or may yet be, so it is cancelled. If that fails too, the lease expires by its TTL.
            var cancel = new ReleaseRequest { RequestId = request.RequestId, Cancel = true, Domain = server.Domain };
            Task release = server.Admission.ReleaseAsync(cancel, CreateCallOptions()).ResponseAsync;
            await release.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    private async Task<Action> ReleaseAsync(string leaseId)
    {
        var request = new ReleaseRequest { LeaseId = leaseId, Domain = server.Domain };
        var response = await server.Admission.ReleaseAsync(request, CreateCallOptions());
        return () => RecordRelease(response);
    }

    private void RecordDecision(OfferedRequest offered, DecideResponse response)
    {
        _report.RecordDecision(response, offered.Reward);
        if (!response.Admitted)
        {
            return;
        }

        var terms = offered.Assess(response);
        _report.Revenue += terms.Revenue;
        if (terms.Pattern is { } pattern)
        {
            _congestion.Start(pattern, offered.Seconds);
        }

        _departures.Enqueue(new HeldLease(response.LeaseId, terms.Pattern), offered.Seconds + terms.DurationSeconds);
    }

    private void RecordRelease(ReleaseResponse response)
    {
        if (!response.Released)
        {
            _report.RecordFailure("the server no longer knew a lease that it had granted");
        }
    }

    private void RecordError(RpcException error)
    {
        if (error.StatusCode == StatusCode.NotFound)
        {
            _report.RecordUnknownType();
            return;
        }

        var detail = error.Status.DebugException?.GetBaseException().Message ?? error.Status.Detail;
        _report.RecordFailure($"{error.StatusCode}: {detail}");
    }

    /// <summary>A lease that has not departed yet. Its pattern is null if it has none that the model knows.</summary>
    private readonly record struct HeldLease(string Id, int? Pattern);
}
