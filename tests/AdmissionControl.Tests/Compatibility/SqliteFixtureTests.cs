using System.Formats.Tar;
using System.IO.Compression;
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
        await using var file = File.OpenRead(ReleaseFixtures.PathOf(version, "sqlite.tar.gz"));
        await using var tar = new GZipStream(file, CompressionMode.Decompress);
        await TarFile.ExtractToDirectoryAsync(tar, _directory.Root, overwriteFiles: false, Eventually.Cancel);
        return new SqliteStorage(_directory.Root);
    }
}
