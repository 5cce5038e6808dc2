namespace AdmissionControl.Tests.Cli;

/// <summary>Tests planning and checking files, and the messages for bad usage.</summary>
public sealed class FileCommandTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("examples"), "*.yaml").Select(path => Path.GetFileNameWithoutExtension(path))];

    public void Dispose() => _directory.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task An_example_plans_to_the_same_valid_bytes_each_time(string example)
    {
        string[] plan = ["plan", Repository.ExamplePath(example), "--method", "fixed-point", "--rounds", "50"];
        var report = (await CommandRun.OfAsync([.. plan, "-o", _directory["plan.json"]])).Succeeded().Out;

        var hasRequestTypes = !Repository.Model(example).RequestTypes.IsEmpty;
        var notes = hasRequestTypes ? "(?s)Weakly coupled: .*Heavy traffic: .*Converged: .*Decomposable: " : "no request types to rank";
        Assert.Matches(notes, report);
        Assert.Equal(await File.ReadAllTextAsync(_directory["plan.json"], Eventually.Cancel), (await CommandRun.OfAsync(plan)).Out);
        Assert.Contains("is a valid plan", (await CommandRun.OfAsync("check", _directory["plan.json"])).Succeeded().Out);
    }

    [Fact]
    public async Task Check_lists_faults_on_standard_error()
    {
        var run = await CommandRun.OfAsync("check", _directory.Write("bad.yaml", "version: 1\npool: {}\n"));
        run.AssertFailed(2, "bad.yaml:2: pool: unknown key; did you mean \"pools\"?");
        Assert.Empty(run.Out);
    }

    [Theory]
    [InlineData("chek MODEL", "did you mean \"check\"?")]
    [InlineData("check missing.yaml", "missing.yaml: no such file")]
    [InlineData("plan MODEL --scale -1", "--scale: expected a number")]
    [InlineData("plan MODEL --method best", "--method: expected one of")]
    [InlineData("plan MODEL --method closed-form --damping 0.1", "--damping has no effect")]
    [InlineData("plan MODEL -o MODEL", "would replace an input")]
    [InlineData("serve", "give either --model MODEL or --plan PLAN")]
    [InlineData("serve --plan MODEL --store memory", "this is a model")]
    [InlineData("release", "give either LEASE_ID or --request-id")]
    public async Task Bad_usage_exits_with_2_and_says_why(string line, string message)
    {
        var model = _directory.Write("model.yaml", await File.ReadAllTextAsync(Repository.ExamplePath("one-link"), Eventually.Cancel));
        var args = line.Split(' ').Select(word => word == "MODEL" ? model : word).ToArray();

        var run = await CommandRun.OfAsync(args);
        run.AssertFailed(2, message);
    }
}
