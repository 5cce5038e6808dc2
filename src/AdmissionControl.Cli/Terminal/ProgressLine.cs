using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>
/// Shows the progress of a long run on standard error. A short run shows nothing. On a screen one line is redrawn in place,
/// and in a log a line is added every few seconds.
/// </summary>
internal sealed class ProgressLine(Terminal terminal) : IDisposable
{
    private const string ClearLine = "\r\e[K";

    private static readonly TimeSpan InitialDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ScreenInterval = TimeSpan.FromSeconds(0.2);
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);

    private readonly Lock _lock = new();
    private readonly long _startTimestamp = terminal.Time.GetTimestamp();
    private TimeSpan _nextReportAt = InitialDelay;
    private bool _isOnScreen;

    /// <summary>Runs a computation on this thread, and shows the progress that it reports.</summary>
    public static T Run<T>(Terminal terminal, Func<Job, T> compute, CancellationToken stop)
    {
        using var progress = new ProgressLine(terminal);
        return compute(new Job(progress.Report, stop));
    }

    /// <summary>Shows the text, unless it is too soon after the last one. Any thread may call it.</summary>
    public void Report(string text)
    {
        lock (_lock)
        {
            var elapsed = terminal.Time.GetElapsedTime(_startTimestamp);
            if (elapsed < _nextReportAt)
            {
                return;
            }

            if (terminal.ErrorIsScreen)
            {
                terminal.Error.Write(ClearLine + text);
                _nextReportAt = elapsed + ScreenInterval;
                _isOnScreen = true;
            }
            else
            {
                terminal.Error.Write(text + Environment.NewLine);
                _nextReportAt = elapsed + LogInterval;
            }
        }
    }

    public void Dispose()
    {
        if (_isOnScreen)
        {
            terminal.Error.Write(ClearLine);
        }
    }
}
