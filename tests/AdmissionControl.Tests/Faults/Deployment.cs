using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Tests.Replicas;
using Grpc.Core;

namespace AdmissionControl.Tests.Faults;

/// <summary>
/// Three server processes whose wall clocks differ, on three members of etcd whose tokens expire every few seconds. Each replica
/// reaches each member through a cable of its own.
/// </summary>
internal sealed class Deployment : IDisposable
{
    public const int Size = 3;

    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private const int TokenSeconds = 4;

    // Far more than any TTL that is watched, and less than the five minutes at which replicas refuse each other's calls.
    private static readonly int[] ClockErrorSeconds = [0, 100, -100];

    private readonly TempDirectory _directory = new();
    private readonly string _fakeTime = FindFakeTime();
    private readonly ServerProcess[] _replicas = new ServerProcess[Size];
    private readonly Cable[][] _cables;
    private readonly Caller[] _callers;

    public Deployment(long capacity)
    {
        Members = Etcd.Start(Size, EtcdAuthentication.ShortLivedTokens(_directory, TokenSeconds));
        _directory.Write("plan.json", PlanFile.Write(Plans.Link(capacity)));
        _directory.Write("password", EtcdAuthentication.Password);
        _cables = Array.ConvertAll(_replicas, _ => Array.ConvertAll(Members.Urls, member => new Cable(member)));
        Urls = Array.ConvertAll(_replicas, _ => new Uri($"http://{Daemon.NewAddress()}:20051"));
        _callers = Array.ConvertAll(Urls, url => new Caller($"{url}", $"{url}"));
    }

    public EtcdMembers Members { get; }

    public Uri[] Urls { get; }

    public string SnapshotFile => _directory["snapshot.db"];

    public ServerProcess this[int replica] => _replicas[replica];

    public Cable[] CablesOf(int replica) => _cables[replica];

    public async Task StartAsync()
    {
        await Members.EnableAuthenticationAsync();
        await Task.WhenAll(Enumerable.Range(0, Size).Select(StartAsync));
    }

    public async Task StartAsync(int replica)
    {
        if (_replicas[replica] is { } old)
        {
            var log = await old.Log;
            Assert.False(log.Contains("Unhandled exception", StringComparison.Ordinal), log);
            Assert.False(log.Contains("is damaged", StringComparison.Ordinal), log);
            old.Dispose();
        }

        Dictionary<string, string> variables = new()
        {
            ["LD_PRELOAD"] = _fakeTime,
            ["FAKETIME"] = $"{ClockErrorSeconds[replica]:+0;-0}",
            ["FAKETIME_DONT_FAKE_MONOTONIC"] = "1",
            ["FAKETIME_FORCE_MONOTONIC_FIX"] = "0",
        };
        _replicas[replica] = await ServerProcess.StartAsync(
            variables,
            "--plan", _directory["plan.json"], "--grpc", Urls[replica].Authority, "--drain", "300ms", "--grace", $"{Grace.TotalSeconds}s",
            "--store", "etcd", "--etcd", string.Join(',', _cables[replica].Select(cable => cable.Url)),
            "--etcd-user", EtcdAuthentication.User, "--etcd-password-file", _directory["password"]);
        await Eventually.TrueAsync(_replicas[replica].Caller.IsReadyAsync);

        using var probe = await _replicas[replica].Caller.Http.GetAsync("/healthz");
        var clockError = probe.Headers.Date!.Value - DateTimeOffset.UtcNow;
        Assert.InRange(clockError.TotalSeconds - ClockErrorSeconds[replica], -40, 40);
    }

    /// <summary>As through a load balancer: each try goes to any replica, the paused and the deposed ones too.</summary>
    public Task<T> CallAsync<T>(Func<Caller, CallOptions, AsyncUnaryCall<T>> send) => Eventually.AnswerAsync(async () =>
    {
        var caller = _callers[Random.Shared.Next(Size)];
        return await send(caller, new CallOptions(deadline: DateTime.UtcNow.AddSeconds(Random.Shared.Next(1, 6))));
    });

    /// <summary>Waits for the domain to have a leader that answers.</summary>
    /// <param name="other">A replica that is neither asked nor accepted.</param>
    public async Task<int> LeaderAsync(string domain = "", int other = -1)
    {
        var leader = -1;
        await Eventually.TrueAsync(async () =>
        {
            try
            {
                var status = await _callers[(other + 1) % Size].Operator.GetStatusAsync(
                    new GetStatusRequest { Domain = domain }, deadline: DateTime.UtcNow.AddSeconds(1));
                leader = Array.FindIndex(Urls, url => status.Leader.EndsWith(url.Authority, StringComparison.Ordinal));
                return leader != other && leader >= 0;
            }
            catch (RpcException)
            {
                return false;
            }
        });
        return leader;
    }

    public void Dispose()
    {
        Array.ForEach(_callers, caller => caller.Dispose());
        Array.ForEach(_replicas, replica => replica?.Dispose());
        Array.ForEach([.. _cables.SelectMany(cables => cables)], cable => cable.Dispose());
        Members.Dispose();
        _directory.Dispose();
    }

    private static string FindFakeTime()
    {
        Programs.Find("faketime");
        var library = Directory.GetDirectories("/usr/lib").Append("/usr/lib").Append("/usr/lib64")
            .Select(directory => Path.Combine(directory, "faketime", "libfaketimeMT.so.1"))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(library is null, "needs libfaketime");
        return library;
    }
}
