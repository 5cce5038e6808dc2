using AdmissionControl.Client;
using Grpc.Core;

namespace AdmissionControl.Tests;

/// <summary>Waits for other threads and processes by polling, so that no test depends on how fast the machine is.</summary>
internal static class Eventually
{
    /// <summary>How long any wait may last. It is so long that only a hang reaches it, however slow the machine.</summary>
    public static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);

    /// <summary>The cancellation token of the current test.</summary>
    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static Task TrueAsync(Func<bool> condition) => TrueAsync(() => Task.FromResult(condition()));

    /// <summary>Repeats a call for as long as it fails with a transient error, and returns its answer.</summary>
    public static async Task<T> AnswerAsync<T>(Func<Task<T>> call)
    {
        var answer = default(T);
        await TrueAsync(async () =>
        {
            try
            {
                answer = await call();
                return true;
            }
            catch (RpcException error) when (Connection.IsTransient(error))
            {
                return false;
            }
        });
        return answer!;
    }

    /// <summary>Polls until the condition is true, and fails the test after <see cref="Timeout"/>.</summary>
    public static async Task TrueAsync(Func<Task<bool>> condition)
    {
        var start = TimeProvider.System.GetTimestamp();
        while (!await condition())
        {
            Assert.True(TimeProvider.System.GetElapsedTime(start) < Timeout, "The condition never came true.");

            // Spinning would starve the processes that it waits for.
            await Task.Delay(1);
        }
    }
}
