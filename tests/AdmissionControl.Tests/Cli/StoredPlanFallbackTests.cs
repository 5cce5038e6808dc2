using AdmissionControl.Formats;
using AdmissionControl.Tests.Chart;

namespace AdmissionControl.Tests.Cli;

/// <summary>What <c>serve</c> does with a file that it cannot use, with and without <c>--fall-back-to-stored-plan</c>.</summary>
public sealed class StoredPlanFallbackTests : IDisposable
{
    private const string FallBack = "--fall-back-to-stored-plan";

    /// <summary>It is valid, but closed-form cannot plan a pattern that uses two pools which others use too.</summary>
    private const string CoupledModel = """
        version: 1
        pools: {a: {capacity: 5}, b: {capacity: 5}}
        requestTypes:
          x: {arrivalRate: 9, holdingTime: 1, reward: 3, patterns: {only: {uses: {a: 1, b: 1}}}}
          y: {arrivalRate: 9, holdingTime: 1, reward: 2, patterns: {only: {uses: {a: 1, b: 1}}}}
        """;

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("--model", "version: 1\npools: {link: {capacity: lots}}", "pools.link.capacity")]
    [InlineData("--model", null, "no such file")]
    [InlineData("--model", CoupledModel, "weakly coupled", "--method=closed-form")]
    [InlineData("--plan", "{", "not valid JSON")]
    [InlineData("--plan", null, "no such file")]
    public async Task A_bad_file_stops_a_server_unless_it_may_serve_its_stored_plan_and_has_one(
        string option, string? content, string fault, params string[] more)
    {
        string[] bad = [option, _directory["bad"], .. more];
        if (content is not null)
        {
            _directory.Write("bad", content);
        }

        (await CommandRun.OfAsync(Serve([.. bad, FallBack]))).AssertFailed(2, fault);
        (await CommandRun.OfAsync(["serve", "--grpc=127.0.0.1:0", "--http=127.0.0.1:0", "--store=memory", .. bad, FallBack]))
            .AssertFailed(2, fault);

        string[] good = ["--model", _directory.Write("good.yaml", ChartModels.Small), "--method=first-fit"];
        await ServeAsync(good, caller => caller.DecideAsync("mine"));
        (await CommandRun.OfAsync(Serve(bad))).AssertFailed(2, fault);

        await ServeAsync([.. bad, FallBack], async caller =>
        {
            var status = await caller.StatusAsync();
            Assert.Equal((1, "backbone", 1), (status.PlanVersion, status.Pools[0].Name, status.Pools[0].Used));
            Assert.Contains(status.PlanFileFaults, line => line.Contains(fault));
            Assert.Matches(@"admission_plan_file_faults\{domain=""default""\} [1-9]", await caller.GetAsync("/metrics"));
            Assert.True((await caller.DecideAsync("mine")).Admitted);
        });

        // Going back to the good file clears the faults, and does not plan it again.
        await ServeAsync([.. good, FallBack], async caller =>
        {
            var status = await caller.StatusAsync();
            Assert.Equal((1, 0), (status.PlanVersion, status.PlanFileFaults.Count));
        });
    }

    [Fact]
    public async Task A_plan_that_was_missing_at_the_start_is_loaded_when_it_comes()
    {
        await ServeAsync(["--plan", _directory.Write("first.json", PlanFile.Write(Plans.Link(1)))], caller => caller.DecideAsync());

        await ServeAsync(["--plan", _directory["late.json"], FallBack], async caller =>
        {
            File.Move(_directory.Write("late.tmp", PlanFile.Write(Plans.Link(2))), _directory["late.json"]);
            await Eventually.TrueAsync(async () => await caller.StatusAsync() is { PlanVersion: 2, PlanFileFaults.Count: 0 });
        });
    }

    private string[] Serve(string[] args) =>
        ["serve", "--grpc=127.0.0.1:0", "--http=127.0.0.1:0", "--drain=0s", "--data", _directory["data"], .. args];

    /// <summary>Starts a server on the test's store, calls it, and stops it.</summary>
    private async Task ServeAsync(string[] args, Func<Caller, Task> call)
    {
        using var server = new RunningCommand(Serve(args));
        await server.WaitForAsync("Serving gRPC on");
        var urls = server.Out.Single().Split(' ').Where(word => word.StartsWith("http://", StringComparison.Ordinal)).ToList();
        using var caller = new Caller(urls[0], urls[1]);
        await call(caller);
        Assert.Equal(0, await server.InterruptAsync());
    }
}
