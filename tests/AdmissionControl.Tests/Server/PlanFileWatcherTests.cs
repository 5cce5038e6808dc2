using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Server.Hosting;

namespace AdmissionControl.Tests.Server;

public sealed class PlanFileWatcherTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("overwrite")]
    [InlineData("rename")]
    [InlineData("symlink")]
    [InlineData("gzip")]
    public async Task Each_change_of_the_file_is_loaded(string way)
    {
        Save(way, capacity: 1);
        await using var server = await FollowAsync();
        foreach (var capacity in new[] { 2, 3 })
        {
            Save(way, capacity);
            Assert.Equal(capacity, (await WaitForAsync(server, status => status.Pools[0].Capacity == capacity)).PlanVersion);
        }
    }

    [Fact]
    public async Task A_half_written_file_is_reported_until_it_is_whole()
    {
        Save("overwrite", capacity: 1);
        await using var server = await FollowAsync();

        _directory.Write("plan.json", PlanFile.Write(Plans.Link(2))[..100]);
        var refused = await WaitForAsync(server, status => status.PlanFileFaults.Any(fault => fault.Contains("not valid JSON")));
        Assert.Equal((1, 1), (refused.PlanVersion, refused.Pools[0].Capacity));

        Save("overwrite", capacity: 2);
        Assert.Equal(
            2, (await WaitForAsync(server, status => status.PlanFileFaults.Count == 0 && status.PlanVersion > 1)).Pools[0].Capacity);
    }

    private static async Task<GetStatusResponse> WaitForAsync(TestServer server, Func<GetStatusResponse, bool> condition)
    {
        await Eventually.TrueAsync(async () =>
        {
            server.Clock.Advance(ServiceRegistration.FilePollPeriod);
            return condition(await server.Caller.StatusAsync());
        });
        return await server.Caller.StatusAsync();
    }

    /// <summary>Starts a server that follows plan.json.</summary>
    private Task<TestServer> FollowAsync()
    {
        var file = SourceFile.Open(_directory["plan.json"]).Valid();
        return TestServer.StartAsync(PlanSource.OfPlan(file));
    }

    /// <summary>Saves plan.json in one of the ways that editors and deployments do. A test's first save has a capacity of 1.</summary>
    private void Save(string way, int capacity)
    {
        var plan = PlanFile.Write(Plans.Link(capacity));
        if (way == "overwrite")
        {
            _directory.Write("plan.json", plan);
        }
        else if (way == "gzip")
        {
            _directory.Write("plan.json", Importing.PackedFileTests.Pack(System.Text.Encoding.UTF8.GetString(plan)));
        }
        else if (way == "rename")
        {
            File.Move(_directory.Write("draft", plan), _directory["plan.json"], overwrite: true);
        }
        else
        {
            // As Kubernetes mounts a ConfigMap: the file links through ..data, and only that link changes.
            Directory.CreateDirectory(_directory[$"..{capacity}"]);
            _directory.Write($"..{capacity}/plan.json", plan);
            File.Delete(_directory["..data"]);
            Directory.CreateSymbolicLink(_directory["..data"], $"..{capacity}");
            if (capacity == 1)
            {
                File.CreateSymbolicLink(_directory["plan.json"], "..data/plan.json");
            }
        }
    }
}
