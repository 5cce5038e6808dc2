namespace AdmissionControl.Client;

/// <summary>The pauses between the attempts of a call. Each is about twice the last, up to a limit.</summary>
internal sealed class Backoff(TimeProvider time)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(20);

    private TimeSpan _pause = FirstPause;

    public Task PauseAsync(TimeSpan maxPause, CancellationToken cancellationToken)
    {
        var pause = _pause < maxPause ? _pause : maxPause;
        _pause = pause * 2;
        return Task.Delay(AddJitter(pause), time, cancellationToken);
    }

    public void Reset() => _pause = FirstPause;

    /// <summary>Picks between half and all of a pause, so that many clients do not come back at the same instant.</summary>
    private static TimeSpan AddJitter(TimeSpan pause) => pause * (0.5 + (Random.Shared.NextDouble() / 2));
}
