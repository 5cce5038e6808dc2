using System.Collections.Concurrent;
using AdmissionControl.Cli;

namespace AdmissionControl.Tests.Cli;

/// <summary>A command that runs in this process until it is interrupted, and whose lines a test reads meanwhile.</summary>
internal sealed class RunningCommand : IDisposable
{
    private readonly CancellationTokenSource _interrupt = new();
    private readonly LineWriter _out = new();
    private readonly LineWriter _error = new();

    public RunningCommand(params string[] args) =>
        Status = App.RunAsync(args, new Terminal(_out, _error, TimeProvider.System), _interrupt.Token);

    public Task<int> Status { get; }

    public IReadOnlyCollection<string> Out => _out.Lines;

    public IReadOnlyCollection<string> Error => _error.Lines;

    /// <summary>Waits for a line with this text, on either stream.</summary>
    public Task WaitForAsync(string text) => Eventually.TrueAsync(() =>
    {
        Assert.False(Status.IsCompleted, string.Join('\n', Error));
        return Out.Concat(Error).Any(line => line.Contains(text));
    });

    public async Task<int> InterruptAsync()
    {
        await _interrupt.CancelAsync();
        return await Status;
    }

    public void Dispose()
    {
        _interrupt.Cancel();
        _interrupt.Dispose();
        _out.Dispose();
        _error.Dispose();
    }

    private sealed class LineWriter : StringWriter
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public override void WriteLine(string? value) => Lines.Enqueue(value ?? "");
    }
}
