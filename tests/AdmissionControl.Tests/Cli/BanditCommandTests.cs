namespace AdmissionControl.Tests.Cli;

/// <summary>Tests the <c>bandit</c> commands.</summary>
public sealed class BanditCommandTests : IDisposable
{
    private static readonly string Repairs = Repository.ExamplePath("bandits/repairs");
    private static readonly string HelpDesk = Repository.ExamplePath("bandits/help-desk");

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task Index_reads_JSON_and_tells_which_state_is_not_indexable()
    {
        var file = _directory.Write("b.json", """
            {"version": 1, "competitors": {
              "odd": {
                "passive": {"rewards": [0, 0, 0], "transitions": [[0.005, 0.793, 0.202], [0.027, 0.558, 0.415], [0.736, 0.249, 0.015]]},
                "active": {"rewards": [0.699, 0.362, 0.715],
                  "transitions": [[0.718, 0.254, 0.028], [0.347, 0.097, 0.556], [0.015, 0.956, 0.029]]}},
              "plain": {"passive": {"rewards": [1], "transitions": [[1]]}, "active": {"rewards": [3], "transitions": [[1]]}}}}
            """);
        var competitors = (await CommandRun.OfAsync("bandit", "index", file, "--json")).Json["competitors"]!.AsArray();
        Assert.Equal(
            [("odd", false, "[]"), ("plain", true, "[2]")],
            competitors.Select(each => ((string?)each!["name"], (bool)each["indexable"]!, each["indices"]!.ToJsonString())));

        var report = (await CommandRun.OfAsync("bandit", "evaluate", file)).Succeeded().Out;
        Assert.Contains("odd: not indexable: state 2 turns passive at a charge of 0.4155", report);
        Assert.Contains("primal-dual rule", report);
    }

    [Fact]
    public async Task Bounds_hold_near_a_discount_of_one_or_are_refused()
    {
        var bounds = (await RunBoundAsync(discount: "0.999999")).Json;
        Assert.InRange((double)bounds["secondOrder"]!, (double)bounds["optimum"]!, (double)bounds["firstOrder"]!);
        (await RunBoundAsync(discount: "0.99999999")).AssertFailed(2, "a discount of at most");
    }

    [Fact]
    public async Task Check_points_to_the_bandit_command() =>
        (await CommandRun.OfAsync("check", Repairs)).AssertFailed(2, "admission bandit");

    [Fact]
    public async Task Bound_and_evaluate_agree_on_the_example()
    {
        var bounds = (await CommandRun.OfAsync("bandit", "bound", Repairs, "--json")).Json;
        var rules = (await CommandRun.OfAsync("bandit", "evaluate", Repairs, "--json")).Json["rules"]!.AsArray();
        Assert.InRange((double)bounds["secondOrder"]!, (double)bounds["optimum"]!, (double)bounds["firstOrder"]!);
        Assert.InRange((double)rules[0]!["value"]! / (double)bounds["optimum"]!, 0.98, 1 + 1e-9);
        Assert.Equal("greedy", (string?)rules[^1]!["rule"]);
    }

    [Fact]
    public async Task A_queue_has_priorities_and_no_bounds()
    {
        Assert.Matches("(?s)Klimov.*confirm.*fix.*triage", (await CommandRun.OfAsync("bandit", "index", HelpDesk)).Succeeded().Out);
        (await CommandRun.OfAsync("bandit", "bound", HelpDesk)).AssertFailed(2, "this file has no competitors");
    }

    /// <summary>Runs <c>bandit bound</c> on the repairs example with another discount.</summary>
    private Task<CommandRun> RunBoundAsync(string discount)
    {
        var yaml = File.ReadAllText(Repairs).Replace("0.95", discount);
        var path = _directory.Write("b.yaml", yaml);
        return CommandRun.OfAsync("bandit", "bound", path, "--json");
    }
}
