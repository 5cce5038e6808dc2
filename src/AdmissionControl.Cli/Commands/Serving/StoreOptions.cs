using System.CommandLine;
using AdmissionControl.Server;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

/// <summary>The options that choose and configure a store, which <c>serve</c>, <c>export</c> and <c>restore</c> share.</summary>
internal sealed class StoreOptions
{
    private const string DefaultDirectory = "admission-data";

    private readonly Option<string?> _store = Options.Choice(
        "--store", "Where leases are kept. With memory, a restart forgets them. Default: sqlite.", choices: ["sqlite", "memory", "etcd"]);

    private readonly Option<string?> _data = Options.Path(
        "--data", "DIR", $"The directory of the SQLite store. Default: {DefaultDirectory}.");

    private readonly Option<Uri[]?> _etcdMembers = Options.Custom<Uri[]>(
        "--etcd", "URL,URL", "The members of etcd.", expected: "URLs such as http://10.0.0.1:2379,http://10.0.0.2:2379", ParseUrls);

    private readonly Option<string?> _etcdPrefix = Options.Name(
        "--etcd-prefix", "KEY", $"What our keys start with, one for each deployment. Default: {EtcdOptions.DefaultPrefix}.");

    private readonly TlsOptions _etcdTls = new(prefix: "etcd-", peer: "etcd");

    private readonly Option<string?> _etcdUser = Options.Name("--etcd-user", "NAME", "For an etcd with authentication on.");

    private readonly Option<string?> _etcdPasswordFile = Options.Path("--etcd-password-file", "FILE", "Holds that user's password.");

    private readonly Option<int?> _etcdSession = Options.Number(
        "--etcd-session", "SECONDS", "How long a silent replica keeps its domains. Default: 2.", min: 2, max: 60);

    public Option[] All => [_store, _data, .. EtcdOnly];

    private Option[] EtcdOnly => [_etcdMembers, _etcdPrefix, .. _etcdTls.All, _etcdUser, _etcdPasswordFile, _etcdSession];

    public bool IsEtcd(ParseResult parsed) => parsed.GetValue(_store) == "etcd";

    /// <summary>Opens the chosen store. Returns null for <c>--store memory</c>.</summary>
    /// <param name="mustExist">Whether a missing SQLite directory is an error.</param>
    public IStorage? Open(ParseResult parsed, Terminal terminal, bool mustExist = false)
    {
        if (IsEtcd(parsed))
        {
            return new EtcdCluster(ReadEtcdOptions(parsed, terminal));
        }

        Options.RejectIfGiven(parsed, EtcdOnly, "needs --store etcd");
        if (parsed.GetValue(_store) == "memory")
        {
            return null;
        }

        var directory = parsed.GetValue(_data) ?? DefaultDirectory;
        if (mustExist && !Directory.Exists(directory))
        {
            throw CommandException.BadInput($"{directory}: no such directory; name one with --data");
        }

        return new SqliteStorage(directory);
    }

    /// <summary>Parses URLs separated by commas. Returns null if any of them is not valid.</summary>
    private static Uri[]? ParseUrls(string text)
    {
        List<Uri> urls = [];
        foreach (var part in text.Split(',', StringSplitOptions.TrimEntries))
        {
            if (Options.ParseUrl(part) is not { } url)
            {
                return null;
            }

            urls.Add(url);
        }

        return [.. urls];
    }

    /// <summary>
    /// Creates a function that reads credential files again for each connection. They are also read once here, so a bad file
    /// ends the command at start. If a file becomes bad later, the function returns the last good value.
    /// </summary>
    private static Func<T> CreateReloader<T>(Func<T> read)
    {
        var lastGood = read();
        return () =>
        {
            try
            {
                var current = read();
                lastGood = current;
                return current;
            }
            catch (Exception error) when (error is CommandException or BadFileException)
            {
                return lastGood;
            }
        };
    }

    private EtcdOptions ReadEtcdOptions(ParseResult parsed, Terminal terminal)
    {
        // An array option that is not given is read as an empty array.
        if (parsed.GetValue(_etcdMembers) is not { Length: > 0 } members)
        {
            throw CommandException.BadInput("--store etcd needs --etcd URL,URL");
        }

        if (members.Any(url => url.Scheme != Uri.UriSchemeHttps))
        {
            Options.RejectIfGiven(parsed, _etcdTls.All, "needs https:// addresses in --etcd");
        }

        var defaults = new EtcdOptions(members);
        return defaults with
        {
            Prefix = parsed.GetValue(_etcdPrefix) ?? EtcdOptions.DefaultPrefix,
            Tls = CreateReloader(() => _etcdTls.Read(parsed, terminal)),
            Login = ReadEtcdLogin(parsed, terminal),
            SessionSeconds = parsed.GetValue(_etcdSession) ?? defaults.SessionSeconds,
        };
    }

    private Func<(string User, string Password)>? ReadEtcdLogin(ParseResult parsed, Terminal terminal)
    {
        var user = parsed.GetValue(_etcdUser);
        var passwordPath = parsed.GetValue(_etcdPasswordFile);
        if (user is null && passwordPath is null)
        {
            return null;
        }

        if (user is null || passwordPath is null)
        {
            throw CommandException.BadInput("give both --etcd-user and --etcd-password-file");
        }

        return CreateReloader(() =>
        {
            var password = InputFiles.Open(passwordPath, terminal).Text().TrimEnd('\r', '\n');
            return (user, password);
        });
    }
}
