using System.Diagnostics;

namespace AdmissionControl.Benchmarks;

/// <summary>Keeps a server busy with a <see cref="Workload"/> from one thread. Each subclass speaks one protocol.</summary>
internal abstract class LoadGenerator(Workload work) : IDisposable
{
    private const int TimeoutMinutes = 5;

    public Workload Work => work;

    /// <summary>Whether everything that was sent has been answered.</summary>
    protected abstract bool IsIdle { get; }

    /// <summary>Runs as fast as the server allows.</summary>
    /// <returns>Operations per second.</returns>
    public double Run(double seconds)
    {
        var operationsBefore = work.Operations;
        var clock = Stopwatch.StartNew();
        RunUntil(() => clock.Elapsed.TotalSeconds >= seconds);
        return (work.Operations - operationsBefore) / clock.Elapsed.TotalSeconds;
    }

    /// <summary>Runs until the condition holds, and then waits for the answers to what is in flight.</summary>
    public void RunUntil(Func<bool> isDone)
    {
        var clock = Stopwatch.StartNew();
        while (!isDone())
        {
            Send();
            ThrowIfStuck(clock);
            Pump();
        }

        Drain();
    }

    /// <summary>
    /// Keeps the connection alive while this load is not running. The server closes one that leaves a ping unanswered for 10 s.
    /// </summary>
    public void AnswerPings()
    {
        // The first call reads a ping, and the second sends the answer.
        Pump();
        Pump();
    }

    public abstract void Dispose();

    /// <summary>Waits for the answers to what is in flight.</summary>
    protected void Drain()
    {
        var clock = Stopwatch.StartNew();
        while (!IsIdle)
        {
            ThrowIfStuck(clock);
            Pump();
        }
    }

    /// <summary>Queues more requests, if fewer than the limit are in flight.</summary>
    protected abstract void Send();

    /// <summary>Does the pending I/O, and reports the answers that have arrived to the workload.</summary>
    protected abstract void Pump();

    private static void ThrowIfStuck(Stopwatch clock)
    {
        if (clock.Elapsed.TotalMinutes >= TimeoutMinutes)
        {
            throw new TimeoutException("The load is stuck.");
        }
    }
}
