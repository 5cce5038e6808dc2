using System.Runtime.ExceptionServices;

namespace AdmissionControl.Planning;

/// <summary>The progress callback and the cancellation token of a long computation.</summary>
/// <param name="Report">Receives progress messages. It may be called from any thread.</param>
/// <param name="Stop">Cancels the computation.</param>
public sealed record Job(Action<string> Report, CancellationToken Stop)
{
    /// <summary>A job that reports nothing and is never cancelled.</summary>
    public static Job Quiet { get; } = new(_ => { }, CancellationToken.None);

    /// <summary>Returns a job for one part of this one, whose progress messages start with <paramref name="name"/>.</summary>
    public Job Part(string name) => this with { Report = text => Report($"{name}: {text}") };

    /// <summary>Computes a result for each index below <paramref name="count"/>, on all cores, and returns them in order.</summary>
    internal T[] ParallelMap<T>(int count, Func<int, T> compute)
    {
        var results = new T[count];
        ParallelFor(count, index =>
        {
            results[index] = compute(index);
        });
        return results;
    }

    /// <summary>Runs the work for each index below <paramref name="count"/>, on all cores. The first failure is thrown unwrapped.</summary>
    internal void ParallelFor(int count, Action<int> work)
    {
        try
        {
            var options = new ParallelOptions { CancellationToken = Stop, MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(0, count, options, work);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
