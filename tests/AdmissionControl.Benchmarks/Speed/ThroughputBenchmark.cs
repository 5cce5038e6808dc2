namespace AdmissionControl.Benchmarks;

/// <summary>Compares our server's throughput with its peers'. Each server runs on the first core, and the load on the second.</summary>
internal sealed class ThroughputBenchmark(Bench bench)
{
    // Redis reads a limited amount from each connection between two fsyncs. With a connection each, all the batches can share one.
    private const int RedisBatchConnections = ExchangeLoad.BatchesInFlight;

    // Our unary calls share a connection, so Redis's calls do too. That saves it most of its system calls.
    private const int RedisUnaryConnections = 1;

    public void Unary()
    {
        using var emptyServer = EmptyService.Start();
        using var fixedServer = EmptyService.Start();
        using var memoryServer = bench.Serve(isDurable: false);
        using var sqliteServer = bench.Serve(isDurable: true);
        using var redisServer = RedisPeer.Start(RedisScript.Unary, bench.Plan.Model, bench.Scratch.NewDirectory(), isDurable: true);

        using var emptyLoad = new UnaryLoad(emptyServer.Grpc, bench.CreateWorkload(), isEmpty: true);
        using var fixedLoad = new UnaryLoad(fixedServer.Grpc, bench.CreateWorkload());
        using var memoryLoad = new UnaryLoad(memoryServer.Grpc, bench.CreateWorkload());
        using var sqliteLoad = new UnaryLoad(sqliteServer.Grpc, bench.CreateWorkload());
        using var redisLoad = new RedisLoad(redisServer, bench.CreateWorkload(), UnaryLoad.InFlight, RedisUnaryConnections);

        var empty = new Contender("The empty call", emptyLoad, emptyServer.Process);
        var fixedAnswers = new Contender("Fixed answers", fixedLoad, fixedServer.Process);
        var memory = new Contender("Unary, memory", memoryLoad, memoryServer.Process);
        var sqlite = new Contender("Unary, SQLite", sqliteLoad, sqliteServer.Process);
        var redis = new Contender("Redis with fsync", redisLoad, redisServer.Process);

        Race.Run(fixedAnswers, memory, empty, sqlite, redis);
        memory.RequireMostAdmitted();
        sqlite.RequireMostAdmitted();
        redis.RequireMostAdmitted();

        Bench.ReportRounds("Unary, memory; against the empty call", memory.Rates, empty.Rates, "/s");
        Bench.ReportRounds("Unary, memory; against fixed answers to the same requests", memory.Rates, fixedAnswers.Rates, "/s");
        Bench.ReportRounds("Unary, SQLite; against the empty call", sqlite.Rates, empty.Rates, "/s");
        Bench.ReportRounds("Unary, SQLite; against Redis with fsync, one operation a call", sqlite.Rates, redis.Rates, "/s");
        CompareTails(memoryLoad, emptyLoad, rate: Bench.Median(memory.Rates) / 2);
    }

    public void Exchange()
    {
        CompareBatches("Exchange, memory", "batched Redis", isDurable: false);
        CompareBatches("Exchange, SQLite", "batched Redis with fsync", isDurable: true);
    }

    private static void CompareTails(UnaryLoad ours, UnaryLoad empty, double rate)
    {
        List<double> ourTails = [];
        List<double> emptyTails = [];
        for (var round = 0; round < Race.Rounds; round++)
        {
            ourTails.Add(TailMicroseconds(ours, rate));
            emptyTails.Add(TailMicroseconds(empty, rate));
        }

        Bench.ReportRounds("p99 at half our peak, memory; against the empty call at that rate", ourTails, emptyTails, "µs");
    }

    private static double TailMicroseconds(UnaryLoad load, double rate)
    {
        List<long> ticks = [];
        load.RunAt(rate, Race.RoundSeconds, ticks);
        return Bench.QuantileMicroseconds(ticks, 0.99);
    }

    private void CompareBatches(string ourName, string peerName, bool isDurable)
    {
        using var server = bench.Serve(isDurable);
        using var redis = RedisPeer.Start(RedisScript.Batched, bench.Plan.Model, bench.Scratch.NewDirectory(), isDurable);
        using var ourLoad = new ExchangeLoad(server.Grpc, bench.CreateWorkload());
        using var peerLoad = new RedisLoad(redis, bench.CreateWorkload(), ExchangeLoad.BatchesInFlight, RedisBatchConnections);
        var ours = new Contender(ourName, ourLoad, server.Process);
        var peer = new Contender(peerName, peerLoad, redis.Process);

        Race.Run(ours, peer);
        ours.RequireMostAdmitted();
        peer.RequireMostAdmitted();
        Bench.ReportRounds($"{ourName}; against {peerName}", ours.Rates, peer.Rates, "/s");
    }
}
