using System.Text.RegularExpressions;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Storage;
using Google.Protobuf;

namespace AdmissionControl.Tests.Storage;

/// <summary>A new name survives a power cut only once its directory is synced. strace shows what the real command syncs.</summary>
public sealed partial class DirectorySyncTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task Every_directory_on_the_way_to_a_new_journal_or_an_export_is_synced()
    {
        await using (var server = await TestServer.StartAsync(Plans.Link(1), new() { Storage = new SqliteStorage(_directory["old"]) }))
        {
            var plan = ByteString.CopyFrom(PlanFile.Write(Plans.Link(1)));
            await server.Caller.ApplyAsync(new ApplyPlanRequest { Plan = plan, Domain = "west" });
        }

        var backups = Directory.CreateDirectory(_directory["backups"]).FullName;
        var export = _directory["backups/all.zip"];
        Assert.Contains(backups, await SyncedByAsync("export", export, "--data", _directory["old"]));

        // A restore makes its domains as a server does.
        var synced = await SyncedByAsync("restore", export, "--data", _directory["new/data"]);
        string[] directories = ["", "new", "new/data", "new/data/domains", "new/data/domains/west"];
        Assert.All(directories, directory => Assert.Contains(_directory[directory], synced));
    }

    [GeneratedRegex(@"sync\(\d+<([^>]+)>")]
    private static partial Regex SyncCall();

    /// <summary>Runs the command under strace, and returns the path of every file and directory that it synced.</summary>
    private async Task<List<string>> SyncedByAsync(params string[] args)
    {
        var command = Path.Combine(AppContext.BaseDirectory, "admission.dll");
        var trace = _directory["trace"];
        string[] flags = ["--follow-forks", "--decode-fds=path", "--trace=fsync,fdatasync", $"--output={trace}"];
        var run = await Programs.RunAsync("strace", [.. flags, "dotnet", command, .. args]);
        run.Succeeded();

        var calls = SyncCall().Matches(await File.ReadAllTextAsync(trace));
        return [.. calls.Select(call => call.Groups[1].Value)];
    }
}
