using Admission.V1;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using ApiOperation = Admission.V1.Operation;

namespace AdmissionControl.Benchmarks;

/// <summary>Measures how much memory one Exchange stream can cost the server, if it sends 400 MB and reads no answer.</summary>
internal static class FloodBenchmark
{
    private const long OfferedBytes = 400_000_000;

    // A write that has waited this long is taken to be held back by flow control for good.
    private static readonly TimeSpan WriteTimeout = TimeSpan.FromSeconds(5);

    public static async Task RunAsync()
    {
        Console.WriteLine("| Each batch has | MB that the server took | Its memory before, MB | Growth at the peak, MB |");
        Console.WriteLine("| --- | --- | --- | --- |");

        await FloodAsync("a renewal of one id of 1 MB", Repeat(1, Renewal(ids: 1, idLength: 1_000_000)));
        await FloodAsync("30 renewals of one id of 30 KB", Repeat(30, Renewal(ids: 1, idLength: 30_000)));
        await FloodAsync("a renewal of 3,900 ids of 256 characters", Repeat(1, Renewal(ids: 3900, idLength: 256)));
        await FloodAsync("renewals of 40,000 ids of 1 character", Repeat(4, Renewal(ids: 10_000, idLength: 1)));
        await FloodAsync("10,000 decisions", Repeat(10_000, Decision("flow")));
        await FloodAsync("10,000 unknown request types", Repeat(10_000, Decision(new string('x', 90))));
        await FloodAsync("an unknown field of 1 MB", WithUnknownField(1_000_000));
        await FloodAsync("an unknown field of 400 MB, in gzip", WithUnknownField(400_000_000), compression: "gzip");
    }

    private static ApiOperation Renewal(int ids, int idLength) =>
        new() { Renew = new() { LeaseIds = { Enumerable.Repeat(new string('x', idLength), ids) } } };

    private static ApiOperation Decision(string requestType) => new() { Decide = new() { RequestType = requestType } };

    private static ExchangeRequest Repeat(int times, ApiOperation operation) =>
        new() { Operations = { Enumerable.Repeat(operation, times) } };

    private static ExchangeRequest WithUnknownField(int bytes)
    {
        using var message = new MemoryStream();
        using (var writer = new CodedOutputStream(message, leaveOpen: true))
        {
            writer.WriteTag(1000, WireFormat.WireType.LengthDelimited);
            writer.WriteBytes(UnsafeByteOperations.UnsafeWrap(new byte[bytes]));
        }

        return ExchangeRequest.Parser.ParseFrom(message.ToArray());
    }

    private static async Task FloodAsync(string content, ExchangeRequest batch, string compression = "identity")
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["plan.json"], OverloadBenchmark.Plan);
        using var server = ServerProcess.StartAdmission(["--plan", scratch["plan.json"], "--data", scratch["data"]]);

        var options = new GrpcChannelOptions { HttpHandler = new SocketsHttpHandler { UseProxy = false }, DisposeHttpClient = true };
        using var channel = GrpcChannel.ForAddress($"http://{server.Grpc}", options);
        var client = new AdmissionService.AdmissionServiceClient(channel);
        await client.DecideAsync(new DecideRequest { RequestType = "flow" });
        var before = server.ResidentMegabytes;

        using var stream = client.Exchange(new Metadata { { "grpc-internal-encoding-request", compression } });
        var sent = await SendAsync(stream.RequestStream, batch);

        // The peak is read once the server has had time for what is still in its buffers.
        await Task.Delay(TimeSpan.FromSeconds(2));
        var growth = (server.Process.PeakBytes() / 1e6) - before;
        Console.WriteLine($"| {content} | {sent / 1e6:0} | {before:0} | {growth:0} |");
    }

    /// <summary>Repeats a batch until all the offered bytes are sent, or the server holds the stream back or ends it.</summary>
    /// <returns>The number of bytes sent.</returns>
    private static async Task<long> SendAsync(IClientStreamWriter<ExchangeRequest> stream, ExchangeRequest batch)
    {
        var size = batch.CalculateSize();
        var sent = 0L;
        try
        {
            while (sent < OfferedBytes)
            {
                await stream.WriteAsync(batch).WaitAsync(WriteTimeout);
                sent += size;
            }
        }
        catch (Exception error) when (error is TimeoutException or RpcException)
        {
            // Either is a way for the server to protect itself.
        }

        return sent;
    }
}
