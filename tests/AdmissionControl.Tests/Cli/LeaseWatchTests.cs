using System.Text.Json.Nodes;
using Admission.V1;
using AdmissionControl.Server;
using AdmissionControl.Tests.Client;
using Grpc.Core;

namespace AdmissionControl.Tests.Cli;

/// <summary>Tests <c>admission leases --watch</c>.</summary>
public sealed class LeaseWatchTests
{
    private const string Callers = """
        version: 1
        callers:
          east: {role: controller, token: the-token-of-the-east}
          west: {role: operator, token: the-token-of-the-west}
        """;

    [Fact]
    public async Task It_prints_the_events_of_all_holders_or_of_one_until_it_is_interrupted()
    {
        using var directory = new TempDirectory();
        var options = new ServerOptions { CredentialsFile = directory.Write("callers.yaml", Callers) };
        await using var server = await TestServer.StartAsync(ThreeWays.Plan, options);
        using var east = server.CallerWith("the-token-of-the-east");
        using var west = server.CallerWith("the-token-of-the-west");
        string[] connection = ["--server", server.Caller.GrpcUrl, "--token-file", directory.Write("token", "the-token-of-the-east")];
        using var all = new RunningCommand(["leases", "--watch", .. connection]);
        using var one = new RunningCommand(["leases", "--watch", "--holder", "west", "--json", .. connection]);
        await all.WaitForAsync("Watching.");
        await one.WaitForAsync("Watching.");

        await east.Admission.DecideAsync(new() { RequestType = "flow", Label = "a\nb" }, cancellationToken: Eventually.Cancel);
        var western = await west.DecideAsync();
        await west.Operator.SetLinkStateAsync(new() { Link = "a-z" }, cancellationToken: Eventually.Cancel);
        var listed = (await CommandRun.OfAsync(["leases", "--holder", "west", .. connection])).Succeeded().Out;
        await west.Operator.RevokeLeasesAsync(new() { LeaseIds = { western.LeaseId } }, cancellationToken: Eventually.Cancel);
        await all.WaitForAsync($"revoked  {western.LeaseId}");
        await one.WaitForAsync("LEASE_EVENT_KIND_REVOKED");

        Assert.Equal((0, 0), (await all.InterruptAsync(), await one.InterruptAsync()));
        Assert.Contains(all.Out, line => line.EndsWith(@"revision 1  down a-z  holder east  label a\u000ab", StringComparison.Ordinal));
        Assert.Equal([western.LeaseId], one.Out.Select(line => (string)JsonNode.Parse(line)!["leaseId"]!).Distinct());
        Assert.Matches($"^lease .* holder +notes\n{western.LeaseId} .* west +broken\n$", listed);
    }

    [Fact]
    public async Task It_resumes_with_its_token_and_ends_on_an_error_that_retrying_cannot_cure()
    {
        await using var server = new ScriptedServer { HasWatch = true };
        await server.StartAsync();
        server.WatchScript.Writer.TryWrite(new WatchLeasesResponse { Synced = true, ResumeToken = "7" });
        server.WatchScript.Writer.TryWrite(new Status(StatusCode.Unavailable, "the server is stopping"));
        server.WatchScript.Writer.TryWrite(new WatchLeasesResponse { Synced = true });
        server.WatchScript.Writer.TryWrite(new Status(StatusCode.PermissionDenied, "no longer allowed"));

        var run = await CommandRun.OfAsync("leases", "--watch", "--server", server.Url.ToString());

        run.AssertFailed(1, "(the server is stopping); still trying.\nConnected again.\nThe watch had a gap");
        Assert.EndsWith("error: no longer allowed\n", run.Error);
        Assert.Equal("", (await server.Watches.Reader.ReadAsync(Eventually.Cancel)).ResumeToken);
        Assert.Equal("7", (await server.Watches.Reader.ReadAsync(Eventually.Cancel)).ResumeToken);
    }
}
