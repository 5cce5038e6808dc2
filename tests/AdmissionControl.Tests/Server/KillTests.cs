using System.Collections.Concurrent;
using Admission.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

public sealed class KillTests
{
    private const int Clients = 32;

    private static readonly string Plan = RoutedPlans.TriangleJson().Replace("\"capacity\": 100,", "\"capacity\": 10000000,");

    private readonly ConcurrentDictionary<string, HeldLease> _held = [];
    private readonly ConcurrentBag<string> _released = [];
    private readonly ConcurrentBag<DecideRequest> _unanswered = [];
    private int _answers;

    [Fact]
    public async Task SIGKILL_under_load_loses_no_acknowledged_lease_and_doubles_none()
    {
        using var directory = new TempDirectory();
        string[] serve = ["--plan", directory.Write("plan.json", Plan), "--data", directory["data"]];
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

    /// <summary>A request by its ends is too wide for the direct pool, so both kinds take the same two pools.</summary>
    private static DecideRequest CreateRequest(string requestId, bool isRouted)
    {
        var request = isRouted ? RoutedPlans.Request(11) : new DecideRequest { RequestType = "flow" };
        request.RequestId = requestId;
        request.Label = isRouted ? requestId : "";
        request.Ttl = TimeSpan.FromDays(1).ToDuration();
        return request;
    }

    /// <summary>Takes leases of both kinds and releases every second one, until a call fails because the server has been killed.</summary>
    private async Task RunClientAsync(Caller caller, string client)
    {
        for (var number = 0; ; number++)
        {
            var request = CreateRequest($"{client}-{number}", isRouted: number % 4 < 2);
            try
            {
                var lease = await caller.Admission.DecideAsync(request);
                Interlocked.Increment(ref _answers);
                if (number % 2 == 0)
                {
                    _held[lease.LeaseId] = new HeldLease(request, lease);
                    continue;
                }

                Assert.True(await caller.ReleaseAsync(lease.LeaseId));
                _released.Add(lease.LeaseId);
            }
            catch (RpcException)
            {
                _unanswered.Add(request);
                return;
            }
        }
    }

    /// <summary>Retries the requests that got no answer, and then checks that the server has exactly the leases of the clients.</summary>
    private async Task CheckAsync(Caller caller)
    {
        while (_unanswered.TryTake(out var request))
        {
            if (await caller.Admission.DecideAsync(request) is { Ended: false } lease)
            {
                _held[lease.LeaseId] = new HeldLease(request, lease);
            }
        }

        // A doubled lease would be one that no client holds.
        var status = await caller.StatusAsync();
        var units = _held.Values.Sum(held => held.Answer.Uses["a>b"]);
        Assert.Equal((_held.Count, units, units), (status.ActiveLeases, status.Pools[1].Used, status.Pools[2].Used));
        await CheckListingAsync(caller);
        Assert.Equal((_held.Count, 0), (await CountLiveAsync(_held.Keys), await CountLiveAsync(_released)));

        async Task<int> CountLiveAsync(IEnumerable<string> leases)
        {
            var requests = leases.Chunk(10_000).Select(batch => new RenewRequest { LeaseIds = { batch } });
            var answers = await Task.WhenAll(requests.Select(request => caller.Admission.RenewAsync(request).ResponseAsync));
            return answers.Sum(answer => answer.Results.Count(result => result.Renewed));
        }
    }

    private async Task CheckListingAsync(Caller caller)
    {
        var request = new ListLeasesRequest();
        do
        {
            var page = await caller.Operator.ListLeasesAsync(request);
            foreach (var lease in page.Leases)
            {
                var held = _held[lease.LeaseId];
                Assert.Equal((held.Request.Bandwidth, held.Request.Label), (lease.Bandwidth, lease.Label));
                Assert.True(lease.Hops.Count == 2 && lease.Hops.Equals(held.Answer.Hops), "A lease has other hops than it was granted.");
            }

            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);
    }

    private sealed record HeldLease(DecideRequest Request, DecideResponse Answer);
}
