using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Tests.Replicas;
using Grpc.Core;

namespace AdmissionControl.Tests.Faults;

/// <summary>
/// Three server processes whose wall clocks differ, on three members of etcd whose tokens expire every few seconds. Each replica
/// reaches each member through a proxy of its own, so that one replica can be partitioned from etcd.
/// </summary>
internal sealed class Deployment : IDisposable
{
    public const int Size = 3;

    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private const int TokenSeconds = 4;

    // The clocks differ by far more than any watched TTL, and by less than the five minutes at which replicas refuse each other's calls.
    private static readonly int[] ClockErrorSeconds = [0, 100, -100];

    private readonly TempDirectory _directory = new();
    private readonly string _fakeTimeLibrary = FindFakeTimeLibrary();
    private readonly ServerProcess[] _replicas = new ServerProcess[Size];
    private readonly PartitionProxy[][] _proxies;
    private readonly Caller[] _callers;

    public Deployment(long capacity)
    {
        Members = Etcd.Start(Size, EtcdAuthentication.ShortLivedTokens(_directory, TokenSeconds));
        _directory.Write("plan.json", PlanFile.Write(CreatePlan(capacity)));
        _directory.Write("password", EtcdAuthentication.Password);

        _proxies = Array.ConvertAll(_replicas, _ => CreateProxiesToEtcd());
        Urls = Array.ConvertAll(_replicas, _ => new Uri($"http://{Daemon.NewAddress()}:20051"));
        _callers = Array.ConvertAll(Urls, url => new Caller($"{url}", $"{url}"));
    }

    public EtcdMembers Members { get; }

    /// <summary>The gRPC address of each replica, which stays the same across its restarts.</summary>
    public Uri[] Urls { get; }

    public string SnapshotFile => _directory["snapshot.db"];

    public ServerProcess this[int replica] => _replicas[replica];

    public PartitionProxy[] ProxiesOf(int replica) => _proxies[replica];

    public async Task StartAsync()
    {
        await Members.EnableAuthenticationAsync();
        await Task.WhenAll(Enumerable.Range(0, Size).Select(StartAsync));
    }

    /// <summary>Starts a replica and waits until it is ready. If it has run before, that process must have ended.</summary>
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
            ["LD_PRELOAD"] = _fakeTimeLibrary,
            ["FAKETIME"] = $"{ClockErrorSeconds[replica]:+0;-0}",
            ["FAKETIME_DONT_FAKE_MONOTONIC"] = "1",
            ["FAKETIME_FORCE_MONOTONIC_FIX"] = "0",
        };
        _replicas[replica] = await ServerProcess.StartAsync(variables, ServeArguments(replica));
        await Eventually.TrueAsync(_replicas[replica].Caller.IsReadyAsync);
        await AssertClockIsFakedAsync(replica);
    }

    /// <summary>
    /// Retries a call until it is answered. As through a load balancer, each try goes to a random replica, even a paused or deposed one.
    /// </summary>
    public Task<T> CallAsync<T>(Func<Caller, CallOptions, AsyncUnaryCall<T>> send) => Eventually.AnswerAsync(async () =>
    {
        var caller = _callers[Random.Shared.Next(Size)];
        var deadline = DateTime.UtcNow.AddSeconds(Random.Shared.Next(1, 6));
        return await send(caller, new CallOptions(deadline: deadline));
    });

    /// <summary>Waits for the domain to have a leader that answers, and returns the number of that replica.</summary>
    /// <param name="except">A replica that is neither asked nor accepted as the leader.</param>
    public async Task<int> WaitForLeaderAsync(string domain = "", int except = -1)
    {
        var caller = _callers[(except + 1) % Size];
        var leader = -1;
        await Eventually.TrueAsync(async () =>
        {
            try
            {
                var request = new GetStatusRequest { Domain = domain };
                var status = await caller.Operator.GetStatusAsync(request, deadline: DateTime.UtcNow.AddSeconds(1));
                leader = Array.FindIndex(Urls, url => status.Leader.EndsWith(url.Authority, StringComparison.Ordinal));
                return leader != except && leader >= 0;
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
        Array.ForEach([.. _proxies.SelectMany(proxies => proxies)], proxy => proxy.Dispose());
        Members.Dispose();
        _directory.Dispose();
    }

    /// <summary>One pool, which both the request type "flow" and a request from a to c take.</summary>
    private static Plan CreatePlan(long capacity)
    {
        var plan = Plans.Link(capacity);
        var pool = plan.Model.Pools[0] with { Ends = new PoolEnds("a", "c", "link") };
        return plan with { Model = plan.Model.WithPools([pool]) };
    }

    private static string FindFakeTimeLibrary()
    {
        // This skips the test where faketime is not installed.
        Programs.Find("faketime");

        string[] directories = [.. Directory.GetDirectories("/usr/lib"), "/usr/lib", "/usr/lib64"];
        var library = directories
            .Select(directory => Path.Combine(directory, "faketime", "libfaketimeMT.so.1"))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(library is null, "needs libfaketime");
        return library;
    }

    private PartitionProxy[] CreateProxiesToEtcd() => Array.ConvertAll(Members.Urls, member => new PartitionProxy(member));

    private string[] ServeArguments(int replica) =>
    [
        "--plan", _directory["plan.json"],
        "--grpc", Urls[replica].Authority,
        "--drain", "300ms",
        "--grace", $"{Grace.TotalSeconds}s",
        "--store", "etcd",
        "--etcd", string.Join(',', _proxies[replica].Select(proxy => proxy.Url)),
        "--etcd-user", EtcdAuthentication.User,
        "--etcd-password-file", _directory["password"],
    ];

    /// <summary>Checks by the Date header of a response that faketime has really shifted the replica's wall clock.</summary>
    private async Task AssertClockIsFakedAsync(int replica)
    {
        using var probe = await _replicas[replica].Caller.Http.GetAsync("/healthz");
        var clockError = probe.Headers.Date!.Value - DateTimeOffset.UtcNow;
        Assert.InRange(clockError.TotalSeconds - ClockErrorSeconds[replica], -40, 40);
    }
}
