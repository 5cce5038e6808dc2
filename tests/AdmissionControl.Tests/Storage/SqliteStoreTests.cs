using AdmissionControl.Storage;
using Microsoft.Data.Sqlite;

namespace AdmissionControl.Tests.Storage;

public sealed class SqliteStoreTests : JournalStoreTests, IDisposable
{
    private readonly TempDirectory _directory = new();

    private string Database => _directory["journal.db"];

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void The_files_shrink_when_the_leases_go()
    {
        using var store = Open();
        Churn(store, kept: 10, rounds: 200, keptUntilTheEnd: 1_000_000);
        var before = new FileInfo(Database).Length;
        while (store.Tidy())
        {
            Assert.InRange(new FileInfo(Database).Length, 0, 2 * before);
        }

        Assert.InRange(new FileInfo(Database).Length, 1, Math.Min(before / 3, 10_000_000));
        Assert.Equal(10, JournalImage.Read(store).Leases.Count);
    }

    [Theory]
    [InlineData("garbage", "is damaged")]
    [InlineData("empty", "is damaged: it is empty")]
    [InlineData("cut", "is damaged")]
    [InlineData("gone", "journal.db is missing")]
    [InlineData("UPDATE entries SET content = zeroblob(99) WHERE number = 2", "entry 2 does not match its checksum")]
    [InlineData("UPDATE entries SET keep_from = 3 WHERE number = 3", "entry 3 does not match its checksum")]
    [InlineData("DELETE FROM entries WHERE number = 1", "entry 1 is missing")]
    [InlineData("DELETE FROM entries WHERE number = 2", "entry 2 is missing")]
    [InlineData("DELETE FROM entries WHERE number = 3", "it ends at entry 2, but 3 were stored")]
    [InlineData("DROP TABLE entries", "is damaged")]
    [InlineData("PRAGMA application_id = 7", "not a journal of ours")]
    [InlineData("PRAGMA user_version = 2", "has format version 2, and this release reads up to 1")]
    public async Task A_store_that_cannot_be_read_is_named_and_left_untouched(string harm, string message)
    {
        using (var store = Open())
        {
            var journal = new Journal(JournalImage.Read(store), new JournalLimits());
            Array.ForEach([1, 2, 3], _ => store.Append(journal.Seal(default)));
        }

        Damage(harm);
        var before = Contents();
        var run = await CommandRun.OfAsync("serve", "--plan", Repository.Fixture("v1/plan.json"), "--data", _directory.Root, "--grpc",
            "127.0.0.1:0", "--http", "127.0.0.1:0");
        run.AssertFailed(1, message);
        Assert.Contains(_directory.Root, run.Error);
        Assert.Equal(before, Contents());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Damage_to_the_write_ahead_log_of_a_killed_server_is_noticed(bool deleted)
    {
        string[] serve = ["--plan", Repository.Fixture("v1/plan.json"), "--data", _directory.Root];
        using (var server = await ServerProcess.StartAsync(serve))
        {
            await server.Caller.ApplyAsync(Plans.Link(1));
            await server.Caller.DecideAsync();
        }

        var log = await File.ReadAllBytesAsync($"{Database}-wal", Eventually.Cancel);
        log[^100] ^= 1;
        _directory.Write("journal.db-wal", log);
        if (deleted)
        {
            File.Delete($"{Database}-wal");
        }

        var before = Contents();
        (await CommandRun.OfAsync(["serve", .. serve, "--grpc", "127.0.0.1:0", "--http", "127.0.0.1:0"]))
            .AssertFailed(1, "its -wal file was lost");
        Assert.Equal(before, Contents());
    }

    [Fact]
    public async Task A_second_process_on_the_directory_is_refused()
    {
        string[] serve = ["--plan", Repository.Fixture("v1/plan.json"), "--data", _directory.Root];
        using var first = await ServerProcess.StartAsync(serve);
        (await CommandRun.OfAsync(["serve", .. serve, "--grpc", "127.0.0.1:0", "--http", "127.0.0.1:0"]))
            .AssertFailed(1, "is in use by another process");
        Assert.Equal(2, await first.Caller.ApplyAsync(Plans.Link(1)));
    }

    protected override IJournalStore Open() => new SqliteStore(_directory.Root);

    /// <summary>Returns the name and bytes of every file in the store's directory, in a form that can be compared.</summary>
    private List<string> Contents()
    {
        var files = Directory.GetFiles(_directory.Root).Order();
        return [.. files.Select(file => $"{file} {Convert.ToBase64String(File.ReadAllBytes(file))}")];
    }

    /// <param name="harm">The name of a kind of damage to the file, or an SQL statement to run on it.</param>
    private void Damage(string harm)
    {
        var bytes = File.ReadAllBytes(Database);
        switch (harm)
        {
            case "garbage":
                Array.Fill(bytes, (byte)7);
                File.WriteAllBytes(Database, bytes);
                break;
            case "empty":
                File.WriteAllBytes(Database, []);
                break;
            case "cut":
                File.WriteAllBytes(Database, bytes[..5000]);
                break;
            case "gone":
                File.Delete(Database);
                break;
            default:
                ExecuteSql(harm);
                break;
        }
    }

    private void ExecuteSql(string statement)
    {
        using var database = new SqliteConnection($"Data Source={Database};Pooling=false");
        database.Open();
        using var command = new SqliteCommand(statement, database);
        command.ExecuteNonQuery();
    }
}
