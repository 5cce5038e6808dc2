using System.Text.Json.Nodes;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using AdmissionControl.Tests.Replicas;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>
/// Serves stores in version 2 of the journal, and expects the answers that the build which wrote them gave. They hold requests by their
/// ends, hops, labels, modified leases and link states, as .ci/write-fixtures describes.
/// </summary>
[Collection(nameof(Etcd))]
public sealed class RoutedFixtureTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    /// <summary>The first fixture of this version, and that of each release since, as paths within Fixtures.</summary>
    public static TheoryData<string> Fixtures =>
    [
        .. Directory.GetDirectories(Repository.Fixture(""), "routed", SearchOption.AllDirectories)
            .Select(directory => Path.GetRelativePath(Repository.Fixture(""), directory)),
    ];

    public void Dispose() => _directory.Dispose();

    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task SQLite_opens_whole(string fixture)
    {
        await StoreFixtures.ExtractSqliteAsync(PathOf(fixture, "sqlite.tar.gz"), _directory.Root);

        await AssertAnswersAsync(fixture, "sqlite-answers.json", new SqliteStorage(_directory.Root));
    }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task Etcd_opens_whole(string fixture)
    {
        using var etcd = Etcd.Start();
        await StoreFixtures.LoadEtcdKeysAsync(PathOf(fixture, "etcd.json.gz"), etcd);

        await AssertAnswersAsync(fixture, "etcd-answers.json", etcd.Join(options => options with { Prefix = "/routed/" }));
    }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task An_export_is_restored_whole_and_so_is_an_export_of_that(string fixture)
    {
        (await CommandRun.OfAsync("restore", PathOf(fixture, "export.zip"), "--data", _directory["first"])).Succeeded();
        (await CommandRun.OfAsync("export", _directory["again.zip"], "--data", _directory["first"])).Succeeded();
        (await CommandRun.OfAsync("restore", _directory["again.zip"], "--data", _directory["second"])).Succeeded();

        await AssertAnswersAsync(fixture, "sqlite-answers.json", new SqliteStorage(_directory["second"]));
    }

    private static string PathOf(string fixture, string name) => Repository.Fixture($"{fixture}/{name}");

    private static async Task AssertAnswersAsync(string fixture, string answersFile, IStorage storage)
    {
        var answers = JsonNode.Parse(File.ReadAllText(PathOf(fixture, answersFile)))!;
        var clock = new TestClock();
        clock.WallClockError = (DateTimeOffset)answers["time"]! - clock.GetUtcNow();
        var source = PlanSource.OfPlan(SourceFile.Open(PathOf(fixture, "served-plan.json")).Valid(), follow: false);
        await using var server = await TestServer.StartAsync(source, new ServerOptions { Storage = storage, Time = clock });
        await Eventually.AnswerAsync(server.Caller.StatusAsync);

        var status = JsonNode.Parse(await server.Caller.GetAsync("/v1/status"))!;
        var page = JsonNode.Parse(await server.Caller.GetAsync("/v1/leases"))!;
        JsonAssert.Includes(SortPools(answers["status"]!), SortPools(status), "status");
        JsonAssert.Includes(answers["leases"], page["leases"], "leases");

        // A repeat is answered only if its limits and exclusions were read back too.
        Assert.NotEmpty(answers["repeats"]!.AsArray());
        foreach (var repeat in answers["repeats"]!.AsArray())
        {
            var request = repeat!["request"]!;
            var response = await server.Caller.PostAsync("/v1/decide", request.ToJsonString());
            JsonAssert.Includes(repeat["answer"], response.Body, $"request {request["requestId"]}: answer");
        }
    }

    /// <summary>The pools that have left the model come in no fixed order.</summary>
    private static JsonNode SortPools(JsonNode status)
    {
        var pools = status["pools"]!.AsArray().OrderBy(pool => (string?)pool!["name"], StringComparer.Ordinal);
        status["pools"] = new JsonArray([.. pools.Select(pool => pool!.DeepClone())]);
        return status;
    }
}
