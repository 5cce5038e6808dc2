using AdmissionControl.Benchmarks;

switch (args)
{
    case ["speed", var model, .. var parts]:
        RunSpeedBenchmarks(model, parts);
        return 0;
    case ["failover", var model]:
        using (var bench = new Bench(model))
        {
            await new FailoverBenchmark(bench).RunAsync();
            new EtcdBenchmark(bench).Run();
        }

        return 0;
    case ["etcd", var model]:
        using (var bench = new Bench(model))
        {
            new EtcdBenchmark(bench).Run();
        }

        return 0;
    case ["planning", _, ..]:
        await PlanningBenchmark.RunAsync(args[1..]);
        return 0;
    case ["routing", _, ..]:
        RoutingBenchmark.CompareMethods(args[1..]);
        return 0;
    case ["routing-changes", _, ..]:
        RoutingBenchmark.CompareUnderChange(args[1..]);
        return 0;
    case ["moves", var model]:
        using (var bench = new Bench(model))
        using (var moves = new MoveBenchmark(bench))
        {
            await moves.RunAsync();
        }

        return 0;
    case ["import", var network, .. var options]:
        await ImportBenchmark.RunAsync(network, options);
        return 0;
    case ["import-scale", .. var command]:
        using (var scale = new ImportScaleBenchmark(command.Length > 0 ? command : ChildProcess.AdmissionCommand))
        {
            await scale.RunAsync();
        }

        return 0;
    case ["day", var network, _, _, _, ..]:
        DayBenchmark.Run(network, args[2..]);
        return 0;
    case ["bandit-table"]:
        BanditBenchmark.Table();
        return 0;
    case ["bandit-speed"]:
        BanditBenchmark.Speed();
        return 0;
    case ["overload"]:
        OverloadBenchmark.Run();
        return 0;
    case ["flood"]:
        await FloodBenchmark.RunAsync();
        return 0;
    case ["empty"]:
        // This is not a benchmark. The unary benchmark starts it as a child process.
        await EmptyService.RunAsync();
        return 0;
    default:
        Console.Error.WriteLine("""
            Usage: speed MODEL [unary|exchange|swaps|snapshots|memory|restart|decision|soak]...
                   failover MODEL | etcd MODEL | planning MODEL... | import NETWORK [OPTION...] | day NETWORK MATRIX... | overload
                   routing MODEL... | routing-changes MODEL... | moves MODEL | flood | bandit-table | bandit-speed | import-scale [PROGRAM]
            """);
        return 2;
}

static void RunSpeedBenchmarks(string model, string[] parts)
{
    using var bench = new Bench(model);
    var throughput = new ThroughputBenchmark(bench);
    var stalls = new StallBenchmark(bench);
    var size = new SizeBenchmark(bench);
    Dictionary<string, Action> all = new()
    {
        ["unary"] = throughput.Unary,
        ["exchange"] = throughput.Exchange,
        ["swaps"] = stalls.Swaps,
        ["snapshots"] = stalls.Snapshots,
        ["memory"] = size.Memory,
        ["restart"] = size.Restart,
        ["decision"] = () => DecisionBenchmark.Run(bench),
        ["soak"] = size.Soak,
    };
    if (parts.Length == 0)
    {
        // The soak takes twenty minutes, so it runs only when it is named.
        parts = [.. all.Keys.Where(part => part != "soak")];
    }

    ServerProcess.PinBenchmarkToSecondCore();
    Bench.ReportHeader();
    foreach (var part in parts)
    {
        all[part]();
    }
}
