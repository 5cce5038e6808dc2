namespace AdmissionControl.Benchmarks;

/// <summary>Keeps a fixed number of calls to the Redis peer in flight, each with a batch of operations.</summary>
internal sealed class RedisLoad : LoadGenerator
{
    private readonly RedisClient[] _clients;
    private readonly int[] _openCalls;
    private readonly int _callsPerConnection;
    private readonly Operation[] _operations;
    private readonly int[] _paths;
    private int _current;

    public RedisLoad(RedisPeer peer, Workload work, int callsInFlight, int connections)
        : base(work)
    {
        _clients = [.. Enumerable.Range(0, connections).Select(_ => new RedisClient(peer))];
        _openCalls = new int[connections];
        _callsPerConnection = callsInFlight / connections;
        _operations = new Operation[peer.Script.BatchSize];
        _paths = new int[peer.Script.BatchSize];
    }

    protected override bool IsIdle => !_openCalls.AsSpan().ContainsAnyExcept(0);

    public override void Dispose() => Array.ForEach(_clients, client => client.Dispose());

    /// <summary>Refills the connection that was just read, so that Redis has work while the others are read.</summary>
    protected override void Send()
    {
        if (_openCalls[_current] == _callsPerConnection)
        {
            return;
        }

        var client = _clients[_current];
        while (_openCalls[_current] < _callsPerConnection)
        {
            for (var index = 0; index < _operations.Length; index++)
            {
                _operations[index] = Work.Next();
            }

            client.WriteBatch(_operations);
            _openCalls[_current]++;
        }

        client.Connection.Flush();
    }

    /// <summary>Reads the next connection in turn. Like the load on our server, it polls and does not sleep.</summary>
    protected override void Pump()
    {
        _current = (_current + 1) % _clients.Length;
        var client = _clients[_current];
        if (!client.Connection.HasInput)
        {
            return;
        }

        do
        {
            client.ReadBatch(_operations, _paths);
            _openCalls[_current]--;
            CountOutcomes();
        }
        while (client.Connection.HasBufferedInput);
    }

    private void CountOutcomes()
    {
        for (var index = 0; index < _operations.Length; index++)
        {
            var hasPath = _paths[index] != 0;
            if (_operations[index].RequestType is null)
            {
                Work.RecordRelease(hasPath);
            }
            else
            {
                Work.RecordDecision(hasPath ? _operations[index].Id : null);
            }
        }
    }
}
