using System.Collections.Concurrent;
using Admission.V1;
using AdmissionControl.Formats;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

public sealed class KillTests
{
    private const int Clients = 32;
    private const double TtlSeconds = 86_400;

    private readonly ConcurrentDictionary<string, string> _held = [];
    private readonly ConcurrentBag<string> _released = [];
    private readonly ConcurrentBag<string> _unanswered = [];
    private int _answers;

    [Fact]
    public async Task SIGKILL_under_load_loses_no_acknowledged_lease_and_doubles_none()
    {
        using var directory = new TempDirectory();
        string[] serve = ["--plan", directory.Write("plan.json", PlanFile.Write(Plans.Link(10_000_000))), "--data", directory["data"]];
        var kills = Repository.Rounds("ADMISSION_KILLS", byDefault: 3);
        var random = new Random(1);
        for (var round = 0; round <= kills; round++)
        {
            using var server = await ServerProcess.StartAsync(serve);
            await CheckAsync(server.Caller);
            if (round < kills)
            {
                var enough = _answers + random.Next(500, 10_000);
                var load = Task.WhenAll(Enumerable.Range(0, Clients).Select(client => RunClientAsync(server.Caller, $"{round}-{client}")));
                await Eventually.TrueAsync(() => Task.FromResult(Volatile.Read(ref _answers) > enough || load.IsCompleted));
                server.Kill();
                await load;
            }
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"{kills} kills: {_answers} grants, {_held.Count} held at the end");
        Assert.True(_held.Count > 100 * kills);
    }

    /// <summary>Takes leases and releases every second one, until a call fails because the server has been killed.</summary>
    private async Task RunClientAsync(Caller caller, string client)
    {
        for (var number = 0; ; number++)
        {
            var requestId = $"{client}-{number}";
            try
            {
                var lease = await caller.DecideAsync(requestId: requestId, ttlSeconds: TtlSeconds);
                Interlocked.Increment(ref _answers);
                if (number % 2 == 0)
                {
                    _held[requestId] = lease.LeaseId;
                    continue;
                }

                Assert.True(await caller.ReleaseAsync(lease.LeaseId));
                _released.Add(lease.LeaseId);
            }
            catch (RpcException)
            {
                _unanswered.Add(requestId);
                return;
            }
        }
    }

    /// <summary>Retries the requests that got no answer, and then checks that the server has exactly the leases of the clients.</summary>
    private async Task CheckAsync(Caller caller)
    {
        while (_unanswered.TryTake(out var requestId))
        {
            if (await caller.DecideAsync(requestId: requestId, ttlSeconds: TtlSeconds) is { Ended: false } lease)
            {
                _held[requestId] = lease.LeaseId;
            }
        }

        // A doubled lease would be one that no client holds.
        var status = await caller.StatusAsync();
        Assert.Equal((_held.Count, _held.Count), (status.ActiveLeases, status.Pools[0].Used));
        Assert.Equal((_held.Count, 0), (await CountLiveAsync(_held.Values), await CountLiveAsync(_released)));

        async Task<int> CountLiveAsync(IEnumerable<string> leases)
        {
            var requests = leases.Chunk(10_000).Select(batch => new RenewRequest { LeaseIds = { batch } });
            var answers = await Task.WhenAll(requests.Select(request => caller.Admission.RenewAsync(request).ResponseAsync));
            return answers.Sum(answer => answer.Results.Count(result => result.Renewed));
        }
    }
}
