using System.Diagnostics;

namespace AdmissionControl.Benchmarks;

/// <summary>Keeps a server busy from one thread.</summary>
internal abstract class Load(Workload work) : IDisposable
{
    public Workload Work => work;

    protected abstract bool IsIdle { get; }

    /// <returns>Operations a second.</returns>
    public double Run(double seconds)
    {
        var (before, clock) = (work.Operations, Stopwatch.StartNew());
        RunUntil(() => clock.Elapsed.TotalSeconds >= seconds);
        return (work.Operations - before) / clock.Elapsed.TotalSeconds;
    }

    /// <summary>Then waits for what is in flight.</summary>
    public void RunUntil(Func<bool> isDone)
    {
        for (var clock = Stopwatch.StartNew(); !isDone(); Pump())
        {
            Send();
            Check(clock);
        }

        Drain();
    }

    /// <summary>For a load that is not running. The server closes a connection that leaves its ping unanswered for 10 s.</summary>
    public void AnswerPings()
    {
        // The first call reads a ping, and the second sends the answer.
        Pump();
        Pump();
    }

    public abstract void Dispose();

    protected void Drain()
    {
        for (var clock = Stopwatch.StartNew(); !IsIdle; Pump())
        {
            Check(clock);
        }
    }

    /// <summary>Sends as much as may be in flight.</summary>
    protected abstract void Send();

    protected abstract void Pump();

    private static void Check(Stopwatch clock) => _ = clock.Elapsed.TotalMinutes < 5 ? 0 : throw new TimeoutException("The load is stuck.");
}
