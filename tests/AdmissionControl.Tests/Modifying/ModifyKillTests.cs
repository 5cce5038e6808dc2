using Admission.V1;
using AdmissionControl.Formats;
using Grpc.Core;

namespace AdmissionControl.Tests.Modifying;

public sealed class ModifyKillTests
{
    private const int Flows = 16;

    // The flows can ask for more than this together, so some calls are refused, and a change that was forgotten would overbook.
    private const int Capacity = 100;

    private int _changes;

    [Fact]
    public async Task SIGKILL_leaves_each_lease_at_its_last_answer_and_a_repeat_applies_once()
    {
        using var directory = new TempDirectory();
        var plan = Diamond.Plan(Diamond.Links.Replace("capacity: 10", $"capacity: {Capacity}"));
        string[] serve = ["--plan", directory.Write("plan.json", PlanFile.Write(plan)), "--data", directory["data"]];
        var kills = Repository.Rounds("ADMISSION_KILLS", byDefault: 2);
        var flows = Enumerable.Range(0, Flows).Select(seed => new Flow(new Random(seed))).ToList();
        for (var round = 0; round <= kills; round++)
        {
            using var server = await ServerProcess.StartAsync(serve);
            foreach (var flow in flows)
            {
                await (round == 0 ? flow.StartAsync(server.Caller) : flow.RecoverAsync(server.Caller));
            }

            await AssertUseAsync(server.Caller, flows);
            if (round < kills)
            {
                var enough = _changes + 500;
                var load = Task.WhenAll(flows.Select(flow => ModifyUntilKilledAsync(server.Caller, flow)));
                await Eventually.TrueAsync(() => Volatile.Read(ref _changes) > enough || load.IsCompleted);
                server.Kill();
                await load;
            }
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"{kills} kills: {_changes} changes");
        Assert.True(_changes > 500 * kills);
    }

    private static async Task AssertUseAsync(Caller caller, List<Flow> flows)
    {
        foreach (var pool in (await caller.StatusAsync()).Pools)
        {
            Assert.Equal(flows.Sum(flow => flow.LastAnswer.Uses.GetValueOrDefault(pool.Name)), pool.Used);
            Assert.InRange(pool.Used, 0, Capacity);
        }
    }

    private async Task ModifyUntilKilledAsync(Caller caller, Flow flow)
    {
        try
        {
            while (true)
            {
                var revisionBefore = flow.LastAnswer.Revision;
                await flow.ModifyAsync(caller);
                Interlocked.Add(ref _changes, (int)(flow.LastAnswer.Revision - revisionBefore));
            }
        }
        catch (RpcException error) when (error.StatusCode != StatusCode.Aborted)
        {
            // The server has been killed. The flow repeats its call after the restart.
        }
    }

    /// <summary>One lease that is resized and moved at random.</summary>
    private sealed class Flow(Random random)
    {
        private ModifyRequest _lastRequest = new();

        public ModifyResponse LastAnswer { get; private set; } = new();

        public async Task StartAsync(Caller caller)
        {
            var lease = await caller.Admission.DecideAsync(Diamond.Request(1));
            await SendAsync(caller, new ModifyRequest { LeaseId = lease.LeaseId });
        }

        public Task ModifyAsync(Caller caller) => SendAsync(caller, new ModifyRequest
        {
            LeaseId = _lastRequest.LeaseId,
            ExpectedRevision = LastAnswer.Revision,
            Bandwidth = random.Next(1, 16),
            AvoidLinks = { random.Next(2) == 0 ? "north" : "south" },
            KeepOld = random.Next(2) == 0,
        });

        /// <summary>The call that got no answer may or may not have been stored. Its repeat must apply it at most once.</summary>
        public async Task RecoverAsync(Caller caller)
        {
            var stored = (await caller.Operator.GetLeaseAsync(new GetLeaseRequest { LeaseId = _lastRequest.LeaseId })).Lease;
            var answeredRevision = LastAnswer.Revision;
            if (stored.Revision == answeredRevision)
            {
                AssertIsLastAnswer(stored);
                await SendAsync(caller, _lastRequest);
                Assert.InRange(LastAnswer.Revision, answeredRevision, answeredRevision + 1);
                return;
            }

            await SendAsync(caller, _lastRequest);
            Assert.Equal((true, answeredRevision + 1), (LastAnswer.Modified, LastAnswer.Revision));
            AssertIsLastAnswer(stored);
        }

        private void AssertIsLastAnswer(ActiveLease stored)
        {
            Assert.Equal((LastAnswer.Revision, LastAnswer.Bandwidth), (stored.Revision, stored.Bandwidth));
            Assert.Equal(LastAnswer.Hops, stored.Hops);
            Assert.Equal(LastAnswer.OldHops, stored.OldHops);
            Assert.Equal(Diamond.Describe(LastAnswer.Uses), Diamond.Describe(stored.Uses));
        }

        private async Task SendAsync(Caller caller, ModifyRequest request)
        {
            _lastRequest = request;
            LastAnswer = await caller.Admission.ModifyAsync(request);
        }
    }
}
