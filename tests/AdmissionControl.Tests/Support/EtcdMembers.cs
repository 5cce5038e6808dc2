namespace AdmissionControl.Tests;

/// <summary>A real etcd cluster on loopback. The benchmarks use it too.</summary>
internal sealed class EtcdMembers : IDisposable
{
    private readonly DirectoryInfo _data = Directory.CreateTempSubdirectory("admission-etcd-");
    private readonly string _program;
    private readonly string[] _flags;
    private readonly Daemon?[] _members;

    public EtcdMembers(string program, int count, params string[] flags)
        : this(program, [.. Enumerable.Range(0, count).Select(_ => new Uri($"http://{Daemon.NewAddress()}:23790"))], flags)
    {
    }

    public EtcdMembers(string program, Uri[] urls, params string[] flags)
    {
        (_program, _flags, _members, Urls) = (program, flags, new Daemon[urls.Length], urls);
        Enumerable.Range(0, urls.Length).ToList().ForEach(Start);
    }

    public Uri[] Urls { get; }

    public string Endpoints => string.Join(',', Urls.Select(url => url.GetLeftPart(UriPartial.Authority)));

    public string DataDirectory(int member) => Path.Combine(_data.FullName, $"m{member}");

    /// <summary>The flags that say who a member is. Restoring it from a snapshot takes the same.</summary>
    public string[] IdentityFlags(int member) =>
    [
        "--name", $"m{member}", "--data-dir", DataDirectory(member), "--initial-advertise-peer-urls", PeerUrl(member),
        "--initial-cluster", string.Join(',', Urls.Select((_, other) => $"m{other}={PeerUrl(other)}")),
    ];

    public void Start(int member) => _members[member] = new Daemon(_program,
    [
        .. IdentityFlags(member), "--listen-peer-urls", PeerUrl(member),
        "--listen-client-urls", Endpoints.Split(',')[member], "--advertise-client-urls", Endpoints.Split(',')[member], .. _flags,
    ]);

    public void Kill(int member) => Interlocked.Exchange(ref _members[member], null)?.Dispose();

    public void Dispose()
    {
        Enumerable.Range(0, _members.Length).ToList().ForEach(Kill);
        _data.Delete(recursive: true);
    }

    private string PeerUrl(int member) => $"http://{Urls[member].Host}:23800";
}
