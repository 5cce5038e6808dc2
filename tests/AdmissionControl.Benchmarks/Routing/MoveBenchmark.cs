using System.Diagnostics;
using Admission.V1;
using AdmissionControl.Planning;
using Grpc.Core;
using Grpc.Net.Client;
using ApiOperation = Admission.V1.Operation;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Times how long a server on SQLite takes to move a thousand leases off a failed link, beside a thousand fresh decisions for the same
/// flows with the same link down. Each side is one batch, timed at the client from sending it to having parsed its answer.
/// </summary>
internal sealed class MoveBenchmark : IDisposable
{
    private const int LeasesToMove = 1000;
    private const int WarmUpRounds = 20;
    private const int Rounds = 31;

    // The forecast's sizes are divided by this, so that a thousand flows fit on one link, and on the others once it fails.
    private const int SizeDivisor = 25;
    private const int FillBatchSize = 200;

    private readonly Bench _bench;
    private readonly RouteForecast _forecast;
    private readonly SeededRandom _random = new(1);
    private readonly ServerProcess _server;
    private readonly GrpcChannel _channel;
    private readonly AsyncDuplexStreamingCall<ExchangeRequest, ExchangeResponse> _exchange;
    private long _requestCount;

    public MoveBenchmark(Bench bench)
    {
        _bench = bench;
        _forecast = new RouteForecast(bench.Plan.Model);
        _server = bench.Serve(isDurable: true);
        _channel = GrpcChannel.ForAddress($"http://{_server.Grpc}", new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        _exchange = new AdmissionService.AdmissionServiceClient(_channel).Exchange();
    }

    public async Task RunAsync()
    {
        ServerProcess.PinBenchmarkToSecondCore();
        List<Round> rounds = [];
        for (var round = 0; round < WarmUpRounds + Rounds; round++)
        {
            rounds.Add(await RunRoundAsync());
        }

        var timed = rounds[WarmUpRounds..];
        var fresh = timed.ConvertAll(round => round.FreshMs);
        Bench.ReportHeader();
        Bench.ReportRounds("1,000 moves; against 1,000 fresh decisions", timed.ConvertAll(round => round.MoveMs), fresh, "ms");
        Bench.ReportRounds("The same with SetLinkState before them", timed.ConvertAll(round => round.TotalMs), fresh, "ms");
        Bench.Report("The first such failure since the server started", rounds[0].TotalMs, rounds[0].FreshMs, "ms");
        Console.Error.WriteLine($"{Bench.Median(timed.Select(round => (double)round.LiveLeases)):N0} leases were live, as a median.");
    }

    public void Dispose()
    {
        _exchange.Dispose();
        _channel.Dispose();
        _server.Dispose();
    }

    private static IEnumerable<ApiOperation> Release(IEnumerable<string> leaseIds) =>
        leaseIds.Select(id => new ApiOperation { Release = new ReleaseRequest { LeaseId = id } });

    /// <summary>A refusal is cheaper than a grant, so a side with any would look too fast.</summary>
    private static void RequireAll(string what, int count)
    {
        if (count != LeasesToMove)
        {
            throw new InvalidOperationException($"Only {count} of {LeasesToMove} leases were {what}.");
        }
    }

    private async Task<Round> RunRoundAsync()
    {
        var (link, leases) = await FillUntilALinkIsBusyAsync();
        var operators = new OperatorService.OperatorServiceClient(_channel);

        var clock = Stopwatch.StartNew();
        var broken = (await operators.SetLinkStateAsync(new SetLinkStateRequest { Link = link })).Leases;
        var reportMs = clock.Elapsed.TotalMilliseconds;
        var moves = await SendAsync(broken.Select(lease => new ApiOperation { Modify = new ModifyRequest { LeaseId = lease.LeaseId } }));
        var totalMs = clock.Elapsed.TotalMilliseconds;
        RequireAll("moved", moves.Count(move => move.Modify.Modified && move.Modify.Hops.All(hop => hop.Link != link)));

        await SendAsync(Release(broken.Select(lease => lease.LeaseId)));
        clock.Restart();
        var fresh = await SendAsync(broken.Select(lease => CreateDecide(lease.Source, lease.Target, lease.Bandwidth, lease.ServiceClass)));
        var freshMs = clock.Elapsed.TotalMilliseconds;
        RequireAll("admitted afresh", fresh.Count(outcome => outcome.Decide.Admitted));

        await SendAsync(Release(fresh.Select(outcome => outcome.Decide.LeaseId)));
        foreach (var batch in Release(leases).Chunk(LeasesToMove))
        {
            await SendAsync(batch);
        }

        await operators.SetLinkStateAsync(new SetLinkStateRequest { Link = link, Up = true });
        return new Round(totalMs - reportMs, totalMs, freshMs, leases.Count);
    }

    /// <summary>Admits flows that are drawn from the model's demands, until some link carries enough.</summary>
    private async Task<(string Link, List<string> LeaseIds)> FillUntilALinkIsBusyAsync()
    {
        Dictionary<string, int> leasesByLink = [];
        List<string> leaseIds = [];
        while (true)
        {
            // The last batches are small, so that the link ends with exactly as many as are needed.
            var batchSize = Math.Min(FillBatchSize, LeasesToMove - leasesByLink.Values.DefaultIfEmpty().Max());
            if (batchSize == 0)
            {
                return (leasesByLink.MaxBy(link => link.Value).Key, leaseIds);
            }

            var outcomes = await SendAsync(Enumerable.Range(0, batchSize).Select(_ => DrawDecide()));
            foreach (var grant in outcomes.Select(outcome => outcome.Decide).Where(answer => answer.Admitted))
            {
                leaseIds.Add(grant.LeaseId);
                foreach (var hop in grant.Hops)
                {
                    leasesByLink[hop.Link] = leasesByLink.GetValueOrDefault(hop.Link) + 1;
                }
            }

            if (batchSize == FillBatchSize && !outcomes.Any(outcome => outcome.Decide.Admitted))
            {
                throw new InvalidOperationException($"The network is full, and no link carries {LeasesToMove} leases.");
            }
        }
    }

    private ApiOperation DrawDecide()
    {
        var model = _bench.Plan.Model;
        var request = _forecast.Draw(_random);
        var bandwidth = Math.Max(1, request.Bandwidth / SizeDivisor);
        var serviceClass = model.Routing.Classes[request.Class].Name;
        return CreateDecide(model.Graph.Nodes[request.Source], model.Graph.Nodes[request.Target], bandwidth, serviceClass);
    }

    private ApiOperation CreateDecide(string source, string target, long bandwidth, string serviceClass)
    {
        _requestCount++;
        var request = new DecideRequest { Source = source, Target = target, Bandwidth = bandwidth, ServiceClass = serviceClass };
        request.RequestId = $"{_requestCount}";
        return new ApiOperation { Decide = request };
    }

    private async Task<IList<Outcome>> SendAsync(IEnumerable<ApiOperation> operations)
    {
        await _exchange.RequestStream.WriteAsync(new ExchangeRequest { Operations = { operations } });
        if (!await _exchange.ResponseStream.MoveNext())
        {
            throw new InvalidOperationException("The server ended the stream.");
        }

        return _exchange.ResponseStream.Current.Outcomes;
    }

    private sealed record Round(double MoveMs, double TotalMs, double FreshMs, int LiveLeases);
}
