using System.Text.Json.Nodes;

namespace AdmissionControl.Tests.RoutedApi;

public sealed class RoutedDriveTests : IDisposable
{
    // Nothing leads to bodo, so these requests have no path.
    private const string CutOffDemand = "  - {from: oslo, to: bodo, traffic: 1000}\n";

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task Drive_offers_both_kinds_and_reports_what_was_refused_as_the_server_counted_it()
    {
        var plan = Fjords.Priced(Fjords.Links + Fjords.Classes + Fjords.Demands + CutOffDemand + Fjords.Types);
        await using var server = await TestServer.StartAsync(plan);

        var report = (await DriveAsync(server)).Json;

        var status = await server.Caller.StatusAsync();
        Assert.Equal((status.Admitted, status.Blocked, 0), ((long)report["admitted"]!, (long)report["blocked"]!, status.ActiveLeases));
        Assert.Equal(status.Revenue, (double)report["revenue"]!);
        Assert.Equal(1 - (status.Revenue / (double)report["offeredRevenue"]!), (double)report["refused"]!, precision: 9);
        Assert.Equal((double)report["refused"]!, report["refusedByReason"]!.AsObject().Sum(part => (double)part.Value!), precision: 9);
        Assert.True((long)report["noPath"]! > 0 && (double)report["refusedByReason"]!["noPath"]! > 0);

        var traffic = await server.Caller.Operator.GetTrafficAsync(new(), cancellationToken: Eventually.Cancel);
        Assert.True(traffic.RequestTypes[0].Arrivals > 0);
        Assert.Equal([true, true, false], traffic.Classes.Select(serviceClass => serviceClass.Arrivals > 0));
    }

    [Fact]
    public async Task A_server_that_has_only_links_is_driven_with_the_demands_of_a_file()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());
        var file = _directory.Write("model.yaml", Fjords.Links + Fjords.Classes + Fjords.Demands);
        (await server.RunAsync("drive")).AssertFailed(2, "name one that has with --model FILE");

        var run = await DriveAsync(server, "--model", file);

        Assert.Contains("the serving model has no class \"gold\", so its requests are sent with no class", run.Error);
        Assert.Equal((0, 0), (CountOf(run.Json, "unknownType"), CountOf(run.Json, "failedCalls")));
        Assert.True(CountOf(run.Json, "admitted") > 0);
    }

    [Fact]
    public async Task A_file_that_the_server_could_not_answer_is_refused_before_any_request()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());
        Dictionary<string, string> modelsByError = new()
        {
            ["has no request type \"flow\""] = Fjords.Links + Fjords.Types,
            ["has no node \"molde\""] = (Fjords.Links + Fjords.Demands).Replace("bergen", "molde"),
            ["its unit is \"Gbit/s\", but the serving model's is \"Mbit/s\""] = (Fjords.Links + Fjords.Demands).Replace("Mbit", "Gbit"),
        };
        foreach (var (error, model) in modelsByError)
        {
            (await server.RunAsync("drive", "--model", _directory.Write("model.yaml", model))).AssertFailed(2, error);
        }
    }

    private static long CountOf(JsonNode report, string key) => (long)report[key]!;

    /// <summary>Drives until the server has made some hundreds of decisions.</summary>
    private static async Task<CommandRun> DriveAsync(TestServer server, params string[] options)
    {
        using var interrupt = new CancellationTokenSource();
        string[] args = ["drive", "--duration", "1h", "--speed", "500", "--json", "--server", server.Caller.GrpcUrl, .. options];
        var drive = CommandRun.OfAsync(TimeProvider.System, interrupt.Token, args);
        await Eventually.TrueAsync(async () =>
        {
            var status = await server.Caller.StatusAsync();
            return drive.IsCompleted || status.Admitted + status.Blocked > 300;
        });
        await interrupt.CancelAsync();
        return (await drive).Succeeded();
    }
}
