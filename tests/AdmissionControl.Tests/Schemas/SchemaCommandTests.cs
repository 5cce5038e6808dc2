namespace AdmissionControl.Tests.Schemas;

public sealed class SchemaCommandTests : IDisposable
{
    private const string Regenerate = "dotnet run --project src/AdmissionControl.Cli -c Release -- schema --all schemas";

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task The_files_in_the_repository_are_what_the_command_writes()
    {
        (await CommandRun.OfAsync("schema", "--all", _directory["new"])).Succeeded();

        var written = Directory.GetFiles(_directory["new"]).Order().ToList();
        var kept = Directory.GetFiles(Repository.PathOf("schemas"), "*.json").Order().ToList();
        Assert.Equal(written.Select(Path.GetFileName), kept.Select(Path.GetFileName));
        foreach (var (writtenPath, keptPath) in written.Zip(kept))
        {
            Assert.True(File.ReadAllText(writtenPath) == File.ReadAllText(keptPath), $"{keptPath} is out of date. Run: {Regenerate}");
        }
    }

    [Fact]
    public async Task One_schema_goes_to_standard_output_or_to_a_file()
    {
        var printed = await CommandRun.OfAsync("schema", "model");
        (await CommandRun.OfAsync("schema", "model", "-o", _directory["model.json"])).Succeeded();

        Assert.Equal("AdmissionControl model", (string?)printed.Json["title"]);
        Assert.Equal(printed.Out, File.ReadAllText(_directory["model.json"]));
    }

    [Theory]
    [InlineData("give one of model, plan, classes, credentials, openapi, or --all DIR")]
    [InlineData("there is no schema \"modle\"; they are model, plan", "modle")]
    [InlineData("--all names every file itself", "model", "--all", "schemas")]
    public async Task Bad_usage_is_explained(string message, params string[] args)
    {
        var run = await CommandRun.OfAsync(["schema", .. args]);

        run.AssertFailed(2, message);
    }
}
