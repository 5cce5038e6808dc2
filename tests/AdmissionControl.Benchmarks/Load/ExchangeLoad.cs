using System.Net;

namespace AdmissionControl.Benchmarks;

internal sealed class ExchangeLoad : Load
{
    public const int BatchSize = 256;
    public const int BatchesInFlight = 16;

    private readonly Wire _wire;
    private readonly Wire.Receiver _receive;
    private readonly int _stream;
    private readonly byte[] _batch = new byte[BatchSize * (Messages.LongestRequest + 2)];
    private int _open = 1;

    public ExchangeLoad(IPEndPoint server, Workload work, bool sleepsWhenIdle = false)
        : base(work)
    {
        _wire = new Wire(server, sleepsWhenIdle);
        _receive = Receive;
        _stream = _wire.Call($"{Messages.Service}Exchange", [], last: false);
    }

    protected override bool IsIdle => _open == 0;

    public override void Dispose() => _wire.Dispose();

    protected override void Send()
    {
        if (_open == BatchesInFlight)
        {
            return;
        }

        var length = 0;
        for (var operation = 0; operation < BatchSize; operation++)
        {
            var size = Messages.WriteNext(Work, _batch.AsSpan(length + 4, Messages.LongestRequest - 2), out var isDecide);
            ReadOnlySpan<byte> head = [0x0a, (byte)(size + 2), (byte)(isDecide ? 0x0a : 0x12), (byte)size];
            head.CopyTo(_batch.AsSpan(length));
            length += size + head.Length;
        }

        _wire.Send(_stream, _batch.AsSpan(0, length));
        _open++;
    }

    protected override void Pump() => _wire.Pump(_receive);

    private void Receive(int stream, ReadOnlySpan<byte> outcomes, bool failed)
    {
        _open -= failed ? throw new InvalidOperationException("The stream failed.") : 1;
        while (!outcomes.IsEmpty)
        {
            var outcome = Messages.Take(ref outcomes, out _);
            var answer = Messages.Take(ref outcome, out var kind);
            Messages.Read(Work, answer, isDecide: kind == 1);
        }
    }
}
