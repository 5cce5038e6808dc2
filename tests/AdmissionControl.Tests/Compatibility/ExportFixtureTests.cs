using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>A release's export of its SQLite store, restored by this build.</summary>
public sealed class ExportFixtureTests : StoredStateTests, IDisposable
{
    private readonly TempDirectory _directory = new();

    protected override string AnswersFile => "sqlite-answers.json";

    public void Dispose() => _directory.Dispose();

    protected override async Task<IStorage> OpenAsync(string version)
    {
        var restore = await CommandRun.OfAsync("restore", ReleaseFixtures.PathOf(version, "export.zip"), "--data", _directory["data"]);
        restore.Succeeded();
        return new SqliteStorage(_directory["data"]);
    }
}
