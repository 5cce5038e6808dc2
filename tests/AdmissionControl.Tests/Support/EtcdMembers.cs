namespace AdmissionControl.Tests;

/// <summary>A real etcd cluster on loopback, whose members can be killed and started again. The benchmarks use it too.</summary>
internal sealed class EtcdMembers : IDisposable
{
    private const int ClientPort = 23790;
    private const int PeerPort = 23800;

    private readonly DirectoryInfo _data = Directory.CreateTempSubdirectory("admission-etcd-");
    private readonly string _program;
    private readonly string[] _flags;
    private readonly Daemon?[] _members;

    /// <summary>Starts a number of members, each on a loopback address of its own.</summary>
    public EtcdMembers(string program, int count, params string[] flags)
        : this(program, NewClientUrls(count), flags)
    {
    }

    /// <summary>Starts one member for each client URL.</summary>
    public EtcdMembers(string program, Uri[] urls, params string[] flags)
    {
        _program = program;
        _flags = flags;
        _members = new Daemon[urls.Length];
        Urls = urls;

        for (var member = 0; member < urls.Length; member++)
        {
            Start(member);
        }
    }

    /// <summary>The URL on which each member serves clients.</summary>
    public Uri[] Urls { get; }

    /// <summary>The client URLs, separated by commas as command lines take them.</summary>
    public string Endpoints => string.Join(',', Urls.Select((_, member) => ClientUrl(member)));

    public string ClientUrl(int member) => Urls[member].GetLeftPart(UriPartial.Authority);

    public string DataDirectory(int member) => Path.Combine(_data.FullName, $"m{member}");

    /// <summary>The flags that identify a member. Restoring it from a snapshot takes the same flags.</summary>
    public string[] IdentityFlags(int member) =>
    [
        "--name", $"m{member}",
        "--data-dir", DataDirectory(member),
        "--initial-advertise-peer-urls", PeerUrl(member),
        "--initial-cluster", string.Join(',', Urls.Select((_, other) => $"m{other}={PeerUrl(other)}")),
    ];

    public void Start(int member)
    {
        string[] args =
        [
            .. IdentityFlags(member),
            "--listen-peer-urls", PeerUrl(member),
            "--listen-client-urls", ClientUrl(member),
            "--advertise-client-urls", ClientUrl(member),
            .. _flags,
        ];
        _members[member] = new Daemon(_program, args);
    }

    /// <summary>Kills a member if it is running. Its data directory stays.</summary>
    public void Kill(int member) => Interlocked.Exchange(ref _members[member], null)?.Dispose();

    public void Dispose()
    {
        for (var member = 0; member < _members.Length; member++)
        {
            Kill(member);
        }

        _data.Delete(recursive: true);
    }

    private static Uri[] NewClientUrls(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new Uri($"http://{Daemon.NewAddress()}:{ClientPort}"))];

    private string PeerUrl(int member) => $"http://{Urls[member].Host}:{PeerPort}";
}
