using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

public sealed class FieldCaseTests
{
    private static readonly string Folder = Repository.Fixture("cases");

    public static TheoryData<string, bool> Runs
    {
        get
        {
            var commands = FieldCases.ByCommand.Keys;
            var imports = commands.Where(command => command.StartsWith("import ", StringComparison.Ordinal));
            return [.. commands.Select(command => (command, false)), .. imports.Select(command => (command, true))];
        }
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public async Task A_case_gives_its_right_result(string command, bool asGraph)
    {
        var expected = FieldCases.ByCommand[command];
        var arguments = command.Split(' ').Select(word => word.Contains('.') ? Path.Combine(Folder, word) : word);

        var run = await CommandRun.OfAsync([.. arguments, .. asGraph ? ["--graph"] : Array.Empty<string>()]);

        Assert.All(expected.Texts, text => Assert.Contains(text, run.Error + run.Out));
        Assert.True(run.Status == (expected.IsRefused ? 2 : 0), run.Error);
        if (expected.FaultCount is { } count)
        {
            Assert.Equal(count, run.Error.Trim().Split('\n').Length);
        }

        if (expected.Links is not null)
        {
            Assert.Equal(expected.Links, ModelFile.Read(Plans.Text(run.Out)).Valid().Links());
        }

        if (expected.Demands is not null)
        {
            Assert.Equal(expected.Demands, ModelFile.Read(Plans.Text(run.Out)).Valid().Traffic());
        }
    }

    [Fact]
    public void Every_case_of_the_data_sets_is_among_these()
    {
        var rows = File.ReadLines(Repository.Dataset("cases/README.md")).Where(line => line.StartsWith("| `", StringComparison.Ordinal));

        Assert.Equal(rows.Select(row => row.Split('`')[1]).Order(), FieldCases.ByCommand.Keys.Order());
        Assert.All(
            Directory.GetFiles(Folder),
            path => Assert.Equal(File.ReadAllBytes(Repository.Dataset($"cases/{Path.GetFileName(path)}")), File.ReadAllBytes(path)));
    }

    [Fact]
    public async Task The_guides_account_is_what_the_import_prints()
    {
        var blocks = File.ReadAllText(Repository.PathOf("docs/guides/import.md")).Split("```");
        var csv = blocks.Single(block => block.StartsWith("csv\n", StringComparison.Ordinal))["csv\n".Length..];
        var account = blocks.Single(block => block.StartsWith("text\n", StringComparison.Ordinal))["text\n".Length..];
        using var directory = new TempDirectory();

        var run = await CommandRun.OfAsync("import", directory.Write("circuits.csv", csv), "--graph", "--no-demands");

        Assert.Equal(account, run.Succeeded().Error);
    }
}
