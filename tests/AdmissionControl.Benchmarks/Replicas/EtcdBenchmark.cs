namespace AdmissionControl.Benchmarks;

/// <summary>Compares our replicas with a program that keeps its leases in etcd directly, with and without batching.</summary>
internal sealed class EtcdBenchmark(Bench bench)
{
    // As many operations are in flight as on our side. Our journal merges batches into one write, so the peer may too: it is faster
    // with a few large transactions than with etcd's default limit of 128 operations, or with one transaction for each of our batches.
    private const int OperationsInTransaction = 1024;
    private const int TransactionsInFlight = ExchangeLoad.BatchSize * ExchangeLoad.BatchesInFlight / OperationsInTransaction;

    public void Run()
    {
        using var replicas = new ReplicaSet(bench.PlanPath);

        // Each side has a cluster of its own. A cluster that has taken large transactions is much slower at small ones.
        using var batchedEtcd = new EtcdPeer(OperationsInTransaction);
        using var singleEtcd = new EtcdPeer(OperationsInTransaction);

        var model = bench.Plan.Model;
        var leader = replicas[replicas.FindLeader()];
        using var ourLoad = new ExchangeLoad(leader.Grpc, bench.CreateWorkload(), sleepsWhenIdle: true);
        using var batchedLoad = new EtcdLoad(batchedEtcd, model, bench.CreateWorkload(), OperationsInTransaction, TransactionsInFlight);
        using var singleLoad = new EtcdLoad(singleEtcd, model, bench.CreateWorkload(), batchSize: 1, UnaryLoad.InFlight);
        var ours = new Contender("Exchange on etcd", ourLoad);
        var batched = new Contender("A transaction for each batch", batchedLoad);
        var single = new Contender("A transaction for each operation", singleLoad);

        Race.Run(batched, ours, single);
        ours.RequireMostAdmitted();
        batched.RequireMostAdmitted();
        single.RequireMostAdmitted();
        batchedLoad.RequireLeasesStored();
        singleLoad.RequireLeasesStored();

        Bench.ReportHeader();
        Bench.ReportRounds(
            $"Exchange on etcd; against a transaction for each {OperationsInTransaction} operations, {TransactionsInFlight} in flight",
            ours.Rates,
            batched.Rates,
            "/s");
        Bench.ReportRounds(
            $"Exchange on etcd; against a transaction for each operation, {UnaryLoad.InFlight} in flight", ours.Rates, single.Rates, "/s");
    }
}
