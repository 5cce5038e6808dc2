using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>The data directory of a release that was killed, with its write-ahead logs.</summary>
public sealed class SqliteFixtureTests : StoredStateTests, IDisposable
{
    private readonly TempDirectory _directory = new();

    protected override string AnswersFile => "sqlite-answers.json";

    public void Dispose() => _directory.Dispose();

    protected override async Task<IStorage> OpenAsync(string version)
    {
        await StoreFixtures.ExtractSqliteAsync(ReleaseFixtures.PathOf(version, "sqlite.tar.gz"), _directory.Root);
        return new SqliteStorage(_directory.Root);
    }
}
