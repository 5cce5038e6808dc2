using System.Net;
using System.Net.Sockets;
using AdmissionControl.Formats;
using AdmissionControl.Server;

namespace AdmissionControl.Tests.Server;

public sealed class TakenPortTests : IDisposable
{
    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);

    private readonly TcpListener _otherProgram = new(AnyPort);

    public TakenPortTests() => _otherProgram.Start();

    private IPEndPoint TakenPort => (IPEndPoint)_otherProgram.LocalEndpoint;

    public void Dispose() => _otherProgram.Dispose();

    [Fact]
    public Task A_taken_gRPC_port_is_found_before_planning() =>
        AssertFailsBeforePlanningAsync(new ServerOptions { Grpc = TakenPort, Http = AnyPort }, TakenPort);

    [Fact]
    public Task A_taken_HTTP_port_is_found_before_planning() =>
        AssertFailsBeforePlanningAsync(new ServerOptions { Grpc = AnyPort, Http = TakenPort }, TakenPort);

    [Fact]
    public Task One_port_for_both_is_found_before_planning()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs a loopback address of its own");
        var address = IPEndPoint.Parse($"{Daemon.NewAddress()}:7070");
        return AssertFailsBeforePlanningAsync(new ServerOptions { Grpc = address, Http = address }, address);
    }

    [Fact]
    public async Task Serve_names_the_port_and_the_options_and_makes_no_plan()
    {
        var run = await CommandRun.OfAsync(
            "serve", "--model", Repository.ExamplePath("one-link"), "--store", "memory", "--grpc", $"{AnyPort}", "--http", $"{TakenPort}");

        run.AssertFailed(1, $"http://{TakenPort}: address already in use. Choose others with --grpc and --http.");
        Assert.DoesNotContain("Ranking", run.Error);
    }

    private static async Task AssertFailsBeforePlanningAsync(ServerOptions options, IPEndPoint address)
    {
        var plan = Plans.Link(1);
        var file = new SourceFile("model", PlanFile.Write(plan));
        var timesPlanned = 0;
        var source = PlanSource.OfModel(file, settings: "", () =>
        {
            timesPlanned++;
            return new LoadedPlan(plan, file);
        });

        var error = await Assert.ThrowsAsync<IOException>(() => AdmissionServer.StartAsync(options, source, Eventually.Cancel));

        Assert.Equal($"Failed to bind to address http://{address}: address already in use.", error.Message);
        Assert.Equal(0, timesPlanned);
    }
}
