using System.Security.Cryptography;
using k8s;
using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>
/// A real etcd, kube-apiserver and kube-controller-manager on loopback, which the tests of one collection share. There is no scheduler
/// and no kubelet, so pods are made and checked, but never run. It starts when a test first needs it, so that the test can be skipped.
/// </summary>
public sealed class KubernetesCluster : IDisposable
{
    private const int Port = 26443;

    private static readonly string[] NeededPrograms = ["etcd", "kube-apiserver", "kube-controller-manager", "kubectl", "helm"];

    private readonly string _address = Daemon.NewAddress();
    private readonly string _token = Guid.NewGuid().ToString();
    private readonly TempDirectory _directory = new();
    private readonly Stack<IDisposable> _running = [];
    private Task<Kubernetes>? _starting;
    private int _namespaceCount;

    public void Dispose()
    {
        while (_running.TryPop(out var part))
        {
            part.Dispose();
        }

        _directory.Dispose();
    }

    /// <summary>Makes a namespace that enforces the restricted pod security level.</summary>
    internal async Task<Release> NewReleaseAsync()
    {
        foreach (var program in NeededPrograms)
        {
            // This skips the test if the program is missing.
            Programs.Find(program);
        }

        _starting ??= StartAsync();
        var api = await _starting;

        _namespaceCount++;
        var name = $"test-{_namespaceCount}";
        var labels = new Dictionary<string, string> { ["pod-security.kubernetes.io/enforce"] = "restricted" };
        await api.CoreV1.CreateNamespaceAsync(new V1Namespace { Metadata = new() { Name = name, Labels = labels } });

        // No pod is admitted until the controller has made the default service account.
        await Release.WaitUntilAsync(async () => (await api.CoreV1.ListNamespacedServiceAccountAsync(name)).Items.Count > 0);
        return new Release(api, name, WriteKubeconfig(name));
    }

    private static async Task<bool> IsReadyAsync(Kubernetes api)
    {
        try
        {
            using var response = await api.HttpClient.GetAsync(new Uri(api.BaseUri, "readyz"));
            return response.IsSuccessStatusCode;
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            return false;
        }
    }

    private async Task<Kubernetes> StartAsync()
    {
        var etcd = Replicas.Etcd.Start();
        _running.Push(etcd);

        // Joining waits for etcd to be up. The API server, and then the controller manager, would each give up on a slow machine.
        Replicas.Etcd.Join(etcd).Dispose();

        using var rsa = RSA.Create(2048);
        var key = _directory.Write("service-accounts.key", rsa.ExportRSAPrivateKeyPem());
        _running.Push(new Daemon(Programs.Find("kube-apiserver"),
        [
            $"--etcd-servers={etcd.Endpoints}",
            $"--bind-address={_address}",
            $"--advertise-address={_address}",
            $"--secure-port={Port}",
            $"--cert-dir={_directory["certificates"]}",
            "--endpoint-reconciler-type=none",
            $"--token-auth-file={_directory.Write("tokens.csv", $"{_token},admin,1,system:masters\n")}",
            "--authorization-mode=RBAC",
            "--service-cluster-ip-range=10.0.0.0/16",
            $"--service-account-key-file={key}",
            $"--service-account-signing-key-file={key}",
            "--service-account-issuer=https://kubernetes.default.svc",
        ]));

        var kubeconfig = WriteKubeconfig("default");
        var api = new Kubernetes(KubernetesClientConfiguration.BuildConfigFromConfigFile(kubeconfig));
        _running.Push(api);
        await Release.WaitUntilAsync(() => IsReadyAsync(api));

        _running.Push(new Daemon(Programs.Find("kube-controller-manager"),
        [
            $"--kubeconfig={kubeconfig}",
            "--secure-port=0",
            "--leader-elect=false",
            "--controllers=serviceaccount,statefulset,deployment,replicaset,garbagecollector",
        ]));
        return api;
    }

    private string WriteKubeconfig(string defaultNamespace) => _directory.Write($"{defaultNamespace}.kubeconfig", $$$"""
        apiVersion: v1
        kind: Config
        clusters: [{name: test, cluster: {server: "https://{{{_address}}}:{{{Port}}}", insecure-skip-tls-verify: true}}]
        users: [{name: test, user: {token: "{{{_token}}}"}}]
        contexts: [{name: test, context: {cluster: test, user: test, namespace: {{{defaultNamespace}}} }}]
        current-context: test
        """);
}

[CollectionDefinition(nameof(KubernetesCluster))]
public sealed class SharedKubernetesCluster : ICollectionFixture<KubernetesCluster>;
