namespace AdmissionControl.Server.Overload;

/// <summary>
/// Tells whether controllers' calls have just been rejected for overload. They are rejected unread, so any of them may have been a
/// renewal, and a lease that expires meanwhile is owed a grace.
/// </summary>
internal sealed class OverloadSignal(ServerOptions options)
{
    private const long Never = long.MinValue;

    // A rejected caller pauses before it tries again, so overload is taken to last a little past each rejection.
    private static readonly TimeSpan ActiveAfterRejection = TimeSpan.FromSeconds(1);

    private long _lastRejectionTimestamp = Never;

    public bool IsActive
    {
        get
        {
            var last = Volatile.Read(ref _lastRejectionTimestamp);
            return last != Never && options.Time.GetElapsedTime(last) < ActiveAfterRejection;
        }
    }

    public void RecordRejection() => Volatile.Write(ref _lastRejectionTimestamp, options.Time.GetTimestamp());
}
