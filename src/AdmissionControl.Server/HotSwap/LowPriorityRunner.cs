using System.Runtime.InteropServices;

namespace AdmissionControl.Server.HotSwap;

/// <summary>
/// Runs work on plans away from the thread pool. A large plan takes seconds to read and compile, and on a pool thread it would hold
/// up the decisions that are queued behind it.
/// </summary>
internal static class LowPriorityRunner
{
    // This gets about a tenth of a busy core, so that a swap still ends under full load.
    private const int Niceness = 10;

    /// <summary>Runs the work on a new thread, holding the lock. Its slow parts should go through <see cref="Compute"/>.</summary>
    public static Task<T> RunExclusivelyAsync<T>(Lock exclusive, Func<T> work) => RunOnNewThread(() =>
    {
        lock (exclusive)
        {
            return work();
        }
    });

    /// <summary>
    /// Runs a computation on a new thread of low priority, and blocks until it ends. The computation must not queue work to the thread
    /// pool, because a pool thread that it started would inherit the low priority.
    /// </summary>
    public static T Compute<T>(Func<T> computation)
    {
        var task = RunOnNewThread(() =>
        {
            LowerPriorityOfThisThread();
            return computation();
        });
        return task.GetAwaiter().GetResult();
    }

    private static Task<T> RunOnNewThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    // Thread.Priority does nothing on Linux. There, nice(2) acts on the calling thread alone.
    private static void LowerPriorityOfThisThread()
    {
        if (OperatingSystem.IsLinux())
        {
            // If it fails, the work only runs at normal priority.
            _ = Nice(Niceness);
        }
    }

    [DllImport("libc", EntryPoint = "nice")]
    private static extern int Nice(int increment);
}
