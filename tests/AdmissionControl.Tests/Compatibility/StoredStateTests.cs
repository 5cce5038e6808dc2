using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>
/// Serves a store that a release wrote, and expects the answers that the release itself gave just before it stopped.
/// .ci/write-fixtures says what each store holds. A subclass supplies one way of storing it.
/// </summary>
public abstract class StoredStateTests
{
    private static readonly string[] Domains = ["default", "west", "large"];

    public static TheoryData<string> Versions => ReleaseFixtures.Versions;

    /// <summary>The file in which the release's answers about this store are recorded.</summary>
    protected abstract string AnswersFile { get; }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Leases_request_ids_capacities_and_plans_are_as_the_release_left_them(string version)
    {
        var answers = ReleaseFixtures.ReadJson(version, AnswersFile);
        await using var server = await ServeAsync(version, downtime: TimeSpan.Zero);

        await AssertStatusAndLeasesAsync(server.Caller, answers);
        await AssertRepeatedRequestsAsync(server.Caller, answers);
        await AssertPlansAsync(server.Caller, answers);
        await AssertLargeLeaseAsync(server.Caller);

        // A renewal that names no TTL gets the one of the grant, and not that of the last renewal.
        var renewal = await server.Caller.RenewAsync(LeaseIdOf(answers, "renewed"));
        Assert.Equal(server.Clock.GetUtcNow().AddSeconds(600), renewal.ExpireTime.ToDateTimeOffset());

        // This id's first lease, granted under plan 2, had been forgotten.
        var fresh = await server.Caller.DecideAsync("voice", "forgotten");
        Assert.True(fresh.Admitted);
        Assert.Equal(3, fresh.PlanVersion);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_lease_that_has_had_its_grace_gets_no_second_one(string version)
    {
        var answers = ReleaseFixtures.ReadJson(version, AnswersFile);

        // Both leases expire during these two hours.
        await using var server = await ServeAsync(version, downtime: TimeSpan.FromHours(2));

        var graced = await server.Caller.RenewAsync(LeaseIdOf(answers, "graced"));
        var neverGraced = await server.Caller.RenewAsync(LeaseIdOf(answers, "never-graced"));
        Assert.False(graced.Renewed, "The lease that was stored as graced got a second grace.");
        Assert.True(neverGraced.Renewed, "The lease that had had no grace got none.");
    }

    /// <summary>Opens a fresh copy of what the release stored.</summary>
    protected abstract Task<IStorage> OpenAsync(string version);

    private static async Task AssertStatusAndLeasesAsync(Caller caller, JsonNode answers)
    {
        foreach (var released in ItemsOf(answers, "domains"))
        {
            var domain = (string)released["status"]!["domain"]!;
            var status = JsonNode.Parse(await caller.GetAsync($"/v1/status?domain={domain}"));
            JsonAssert.Includes(released["status"], status, $"{domain}: status");

            var page = JsonNode.Parse(await caller.GetAsync($"/v1/leases?domain={domain}"))!;
            var leases = ItemsOf(page, "leases").OrderBy(lease => (string?)lease["leaseId"], StringComparer.Ordinal);
            JsonAssert.Includes(released["leases"], new JsonArray([.. leases.Select(lease => lease.DeepClone())]), $"{domain}: leases");
        }
    }

    private static async Task AssertRepeatedRequestsAsync(Caller caller, JsonNode answers)
    {
        foreach (var repeat in ItemsOf(answers, "repeats"))
        {
            var request = repeat["request"]!;
            var response = await caller.PostAsync("/v1/decide", request.ToJsonString());
            JsonAssert.Includes(repeat["answer"], response.Body, $"request {request["requestId"]}: answer");
        }
    }

    private static async Task AssertPlansAsync(Caller caller, JsonNode answers)
    {
        foreach (var plan in ItemsOf(answers, "plans"))
        {
            var path = (string)plan["path"]!;
            var file = await caller.Http.GetByteArrayAsync(path, Eventually.Cancel);
            JsonAssert.Includes(plan["sha256"], Convert.ToHexStringLower(SHA256.HashData(file)), $"the SHA-256 of {path}");
        }
    }

    /// <summary>This lease is too large to be among the recorded answers. On etcd its entry has several parts.</summary>
    private static async Task AssertLargeLeaseAsync(Caller caller)
    {
        var page = await caller.Operator.ListLeasesAsync(new ListLeasesRequest { Domain = "large" }, cancellationToken: Eventually.Cancel);
        var uses = Enumerable.Range(0, 600).ToDictionary(pool => new string('x', 990) + pool, pool => pool + 1L);
        Assert.Equal(uses, Assert.Single(page.Leases).Uses.ToDictionary());
    }

    private static List<JsonNode> ItemsOf(JsonNode parent, string key)
    {
        var items = parent[key]!.AsArray().Select(item => item!).ToList();
        Assert.True(items.Count > 0, $"There are no {key}.");
        return items;
    }

    private static string LeaseIdOf(JsonNode answers, string requestId)
    {
        var repeat = ItemsOf(answers, "repeats").Single(item => (string?)item["request"]!["requestId"] == requestId);
        return (string)repeat["answer"]!["leaseId"]!;
    }

    /// <summary>On etcd a server takes its domains some time after it starts.</summary>
    private static async Task WaitForDomainsAsync(TestServer server)
    {
        foreach (var domain in Domains)
        {
            var leading = $"admission_leader{{domain=\"{domain}\"}} 1";
            await Eventually.TrueAsync(async () => (await server.Caller.GetAsync("/metrics")).Contains(leading));
        }
    }

    private async Task<TestServer> ServeAsync(string version, TimeSpan downtime)
    {
        var recordedAt = (DateTimeOffset)ReleaseFixtures.ReadJson(version, AnswersFile)["time"]!;
        var clock = new TestClock();
        clock.WallClockError = recordedAt + downtime - clock.GetUtcNow();

        // This is the file that the release was started with. The store says so, and its later plan must go on serving.
        var planFile = SourceFile.Open(ReleaseFixtures.PathOf(version, "served-plan.json")).Valid();
        var storage = await OpenAsync(version);
        var storedDomains = storage.Domains.ToList();
        var options = new ServerOptions { Storage = storage, Time = clock };
        var server = await TestServer.StartAsync(PlanSource.OfPlan(planFile, follow: false), options);
        try
        {
            Assert.Equivalent(Domains, storedDomains, strict: true);
            await WaitForDomainsAsync(server);
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }
}
