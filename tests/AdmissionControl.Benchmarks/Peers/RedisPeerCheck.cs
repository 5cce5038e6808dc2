using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Keeps a fast but wrong script out of the comparison. It overloads the peer with decisions, repeats and releases, across a snapshot
/// and restarts, and requires every answer and the free units of every pool to equal those of <see cref="FirstFit"/>.
/// </summary>
internal sealed class RedisPeerCheck(RedisPeer peer, Model model, PathTable paths)
{
    private const int BatchesInAPhase = 75;
    private const int BatchSize = ExchangeLoad.BatchSize;
    private const int RecentIds = 100;
    private const double NewRequestProbability = 0.6;
    private const double RecentIdProbability = 0.3;
    private const double RepeatProbability = 0.3;

    private readonly FirstFit _reference = new(model);
    private readonly Traffic _traffic = new(model, new SeededRandom(2));
    private readonly Random _random = new(2);
    private readonly List<Operation> _decisions = [];
    private readonly HashSet<Case> _seen = [];

    private enum Case
    {
        Admitted,
        Blocked,
        Repeated,
        Released,
        ReleasedNothing,
    }

    public void Run()
    {
        var start = DateTimeOffset.UtcNow;
        RunPhase();
        peer.Restart();
        RunPhase();
        if (peer.Script == RedisScript.Batched)
        {
            using var client = new RedisClient(peer);
            client.TakeSnapshot();
        }

        RunPhase();
        peer.Restart();
        CheckExpiryTimes(start, end: DateTimeOffset.UtcNow);
        RunPhase();
        foreach (var kind in Enum.GetValues<Case>())
        {
            Require(_seen.Contains(kind), $"no operation was of the kind {kind}");
        }
    }

    private static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new InvalidOperationException($"The Redis peer failed its check: {problem}.");
        }
    }

    private void RunPhase()
    {
        using var client = new RedisClient(peer);
        for (var batch = 0; batch < BatchesInAPhase; batch++)
        {
            CheckBatch(client);
        }
    }

    private void CheckBatch(RedisClient client)
    {
        var sent = Enumerable.Range(0, BatchSize).Select(_ => NextOperation()).ToArray();
        var callSize = peer.Script.BatchSize;
        foreach (var call in sent.Chunk(callSize))
        {
            client.WriteBatch(call);
        }

        client.Connection.Flush();
        var named = new Operation[BatchSize];
        var answers = new int[BatchSize];
        for (var start = 0; start < BatchSize; start += callSize)
        {
            client.ReadBatch(named.AsSpan(start, callSize), answers.AsSpan(start, callSize));
        }

        Require(named.SequenceEqual(sent), "an answer names the wrong lease");
        for (var index = 0; index < BatchSize; index++)
        {
            var expected = 0;
            if (ApplyToReference(sent[index]) is { } pattern)
            {
                expected = paths.PositionOf(model.Patterns[pattern]);
            }

            Require(answers[index] == expected, $"{sent[index]} got path {answers[index]}, not {expected}");
        }

        Require(client.FreeUnits().SequenceEqual(_reference.FreeUnits), "a pool has the wrong number of free units");
    }

    // Most operations are new requests, so that the pools fill.
    private Operation NextOperation()
    {
        if (_decisions.Count == 0 || _random.NextDouble() < NewRequestProbability)
        {
            _decisions.Add(new Operation(_traffic.Next().RequestType, Guid.NewGuid()));
            return _decisions[^1];
        }

        // A recent id is likely to be in the same batch. An older one may be from before a restart.
        var oldest = 0;
        if (_random.NextDouble() < RecentIdProbability)
        {
            oldest = Math.Max(0, _decisions.Count - RecentIds);
        }

        var earlier = _decisions[_random.Next(oldest, _decisions.Count)];
        if (_random.NextDouble() < RepeatProbability)
        {
            return earlier;
        }

        // Without a request type, the operation releases the earlier one's lease.
        return earlier with { RequestType = null };
    }

    private int? ApplyToReference(Operation operation)
    {
        var wasHeld = _reference.Holds(operation.Id);
        if (operation.RequestType is not { } type)
        {
            _seen.Add(wasHeld ? Case.Released : Case.ReleasedNothing);
            return _reference.Release(operation.Id);
        }

        var pattern = _reference.Decide(type, operation.Id);
        if (wasHeld)
        {
            _seen.Add(Case.Repeated);
        }
        else
        {
            _seen.Add(pattern is null ? Case.Blocked : Case.Admitted);
        }

        return pattern;
    }

    // The batched script recovers the oldest lease from its snapshot, and the newest from its journal.
    private void CheckExpiryTimes(DateTimeOffset start, DateTimeOffset end)
    {
        using var client = new RedisClient(peer);
        var leases = _decisions.Select(decision => decision.Id).Where(_reference.Holds).ToList();
        foreach (var lease in new[] { leases[0], leases[^1] })
        {
            // The peer rounds down to whole seconds.
            var granted = client.ExpiryOf(lease).AddSeconds(-Workload.TtlSeconds);
            Require(granted >= start.AddSeconds(-1) && granted <= end, "a lease has the wrong expiry time");
        }
    }
}
