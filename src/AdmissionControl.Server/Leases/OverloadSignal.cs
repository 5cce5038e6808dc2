namespace AdmissionControl.Server;

/// <summary>Whether controllers' calls are being refused for overload. They are refused unread, so any may have been a renewal.</summary>
internal sealed class OverloadSignal(ServerOptions options)
{
    private const long Never = long.MinValue;

    // A refused caller pauses before it tries again, so overload is taken to last a little past each refusal.
    private static readonly TimeSpan Aftermath = TimeSpan.FromSeconds(1);

    private long _lastRefusal = Never;

    public bool IsRefusingControllers
    {
        get
        {
            var last = Volatile.Read(ref _lastRefusal);
            return last != Never && options.Time.GetElapsedTime(last) < Aftermath;
        }
    }

    public void NoteRefusal() => Volatile.Write(ref _lastRefusal, options.Time.GetTimestamp());
}
