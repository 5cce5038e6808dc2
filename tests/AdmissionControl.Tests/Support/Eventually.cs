using AdmissionControl.Client;
using Grpc.Core;

namespace AdmissionControl.Tests;

internal static class Eventually
{
    /// <summary>Only a hang reaches this, however slow the machine.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static Task TrueAsync(Func<bool> condition) => TrueAsync(() => Task.FromResult(condition()));

    /// <summary>Makes a call again while it fails in a way that a client should retry.</summary>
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
            catch (RpcException error) when (Connection.IsPassing(error))
            {
                return false;
            }
        });
        return answer!;
    }

    /// <summary>Asks again until another thread or process has done its part.</summary>
    public static async Task TrueAsync(Func<Task<bool>> condition)
    {
        var start = TimeProvider.System.GetTimestamp();
        while (!await condition())
        {
            Assert.True(TimeProvider.System.GetElapsedTime(start) < Patience, "The condition never came true.");

            // Spinning would starve the processes that it waits for.
            await Task.Delay(1);
        }
    }
}
