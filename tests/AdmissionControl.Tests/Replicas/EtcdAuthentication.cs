using System.Globalization;
using System.Security.Cryptography;

namespace AdmissionControl.Tests.Replicas;

/// <summary>Sets up etcd's own authentication, with one user who may use our prefix.</summary>
internal static class EtcdAuthentication
{
    public const string User = "admission";
    public const string Password = "sesame";

    /// <summary>The flags that etcdctl needs once authentication is on.</summary>
    public static readonly string[] AsRoot = ["--user", "root:root"];

    /// <summary>The flags with which etcd gives out JWT tokens that expire, however busy their holder is.</summary>
    public static string[] ShortLivedTokens(TempDirectory directory, int seconds)
    {
        var key = directory.Write("jwt.key", RandomNumberGenerator.GetHexString(64));
        return ["--auth-token", $"jwt,priv-key={key},sign-method=HS256,ttl={seconds}s"];
    }

    public static async Task EnableAuthenticationAsync(this EtcdMembers etcd)
    {
        // Joining waits for etcd to be up.
        etcd.Join().Dispose();

        await etcd.EtcdctlAsync("user", "add", "root:root");
        await etcd.EtcdctlAsync("user", "add", $"{User}:{Password}");
        await etcd.EtcdctlAsync("role", "add", User);
        await etcd.EtcdctlAsync("user", "grant-role", User, User);
        await etcd.EtcdctlAsync("role", "grant-permission", User, "readwrite", "--prefix", "/admission/");
        await etcd.EtcdctlAsync("auth", "enable");
    }

    /// <summary>Reads from the first member's metrics how many logins it has been asked for.</summary>
    public static async Task<int> CountLoginsAsync(this EtcdMembers etcd)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var metrics = await http.GetStringAsync(new Uri(etcd.Urls[0], "/metrics"));

        var line = metrics.Split('\n').Single(
            line => line.StartsWith("grpc_server_started_total{grpc_method=\"Authenticate\"", StringComparison.Ordinal));
        return int.Parse(line.Split(' ')[^1], CultureInfo.InvariantCulture);
    }
}
