using System.Net;
using Admission.V1;
using ApiOperation = Admission.V1.Operation;

namespace AdmissionControl.Benchmarks;

/// <summary>Sends the workload in batches on one Exchange stream, with a fixed number of batches in flight.</summary>
internal sealed class ExchangeLoad : LoadGenerator
{
    public const int BatchSize = 256;
    public const int BatchesInFlight = 16;

    // Each request is nested twice: as a field of an Operation, which is a field of the ExchangeRequest.
    private const int NestingBytes = 2 * MessageCodec.FieldHeaderBytes;
    private const int MaxNestedRequestBytes = MessageCodec.MaxRequestBytes - MessageCodec.FieldHeaderBytes;

    private readonly RawGrpcConnection _connection;
    private readonly RawGrpcConnection.Receiver _receive;
    private readonly int _stream;
    private readonly byte[] _batch = new byte[BatchSize * (NestingBytes + MaxNestedRequestBytes)];

    // The call opens with an empty batch, which is answered like any other.
    private int _openBatches = 1;

    public ExchangeLoad(IPEndPoint server, Workload work, bool sleepsWhenIdle = false)
        : base(work)
    {
        _connection = new RawGrpcConnection(server, sleepsWhenIdle);
        _receive = Receive;
        _stream = _connection.Call($"{MessageCodec.ServicePath}Exchange", [], endsStream: false);
    }

    protected override bool IsIdle => _openBatches == 0;

    public override void Dispose() => _connection.Dispose();

    protected override void Send()
    {
        if (_openBatches == BatchesInFlight)
        {
            return;
        }

        var length = 0;
        for (var operation = 0; operation < BatchSize; operation++)
        {
            length += WriteNextOperation(_batch.AsSpan(length));
        }

        _connection.Send(_stream, _batch.AsSpan(0, length));
        _openBatches++;
    }

    protected override void Pump() => _connection.Pump(_receive);

    /// <returns>The number of bytes written.</returns>
    private int WriteNextOperation(Span<byte> destination)
    {
        var request = destination.Slice(NestingBytes, MaxNestedRequestBytes);
        var requestBytes = MessageCodec.WriteNextRequest(Work, request, out var isDecide);
        var requestField = isDecide ? ApiOperation.DecideFieldNumber : ApiOperation.ReleaseFieldNumber;

        destination[0] = MessageCodec.TagOf(ExchangeRequest.OperationsFieldNumber);
        destination[1] = (byte)(MessageCodec.FieldHeaderBytes + requestBytes);
        destination[2] = MessageCodec.TagOf(requestField);
        destination[3] = (byte)requestBytes;
        return NestingBytes + requestBytes;
    }

    private void Receive(int stream, ReadOnlySpan<byte> outcomes, bool failed)
    {
        if (failed)
        {
            throw new InvalidOperationException("The stream failed.");
        }

        _openBatches--;
        while (!outcomes.IsEmpty)
        {
            var outcome = MessageCodec.ReadField(ref outcomes, out _);
            var response = MessageCodec.ReadField(ref outcome, out var field);
            MessageCodec.ReadResponse(Work, response, isDecide: field == Outcome.DecideFieldNumber);
        }
    }
}
