using k8s;
using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>The Helm release "admission", alone in a namespace of the <see cref="KubernetesCluster"/>.</summary>
internal sealed class Release(Kubernetes api, string namespaceName, string kubeconfig) : IDisposable
{
    public const string Name = "admission";

    private const string ServerPod = $"{Name}-0";

    // Parsing the cluster's schema takes most of Helm's time, and the API server checks every object against it anyway.
    private const string SkipSchema = "--disable-openapi-validation";

    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(50);

    public Kubernetes Api => api;

    public string Namespace => namespaceName;

    /// <summary>For the test's own files.</summary>
    public TempDirectory Files { get; } = new();

    /// <summary>Polls more slowly than <see cref="Eventually"/> does, because each question costs the API server time.</summary>
    public static Task WaitUntilAsync(Func<Task<bool>> condition) => Eventually.TrueAsync(async () =>
    {
        if (await condition())
        {
            return true;
        }

        await Task.Delay(PollPeriod);
        return false;
    });

    public void Dispose() => Files.Dispose();

    /// <summary>Runs a program for which this namespace is the current one. Its caches go in the test's directory.</summary>
    public Task<CommandRun> RunAsync(string[] command, string input = "")
    {
        string[] variables = [$"KUBECONFIG={kubeconfig}", $"KUBECACHEDIR={Files["cache"]}", "no_proxy=*", "NO_PROXY=*"];
        return Programs.RunAsync("env", [.. variables, .. command], input);
    }

    public async Task<string> KubectlAsync(params string[] args) => (await RunAsync(["kubectl", .. args])).Succeeded().Out;

    /// <returns>What Helm printed, which ends with the notes.</returns>
    public async Task<string> InstallAsync(string chart, params string[] args) =>
        (await RunAsync(["helm", "install", Name, chart, SkipSchema, .. args])).Succeeded().Out;

    /// <summary>Upgrades to this repository's chart.</summary>
    public Task<CommandRun> TryUpgradeAsync(params string[] args) => RunAsync(["helm", "upgrade", Name, Helm.Chart, SkipSchema, .. args]);

    /// <returns>What Helm printed, which ends with the notes.</returns>
    public async Task<string> UpgradeAsync(params string[] args) => (await TryUpgradeAsync(args)).Succeeded().Out;

    /// <summary>Writes a file, and returns the argument that makes it the chart's model.</summary>
    public string GiveModel(byte[] content) => $"--set-file=model.content={Files.Write("given", content)}";

    public string GiveModel(string content) => $"--set-file=model.content={Files.Write("given", content)}";

    public async Task<Manifests> ReadAsync()
    {
        var statefulSets = await api.AppsV1.ListNamespacedStatefulSetAsync(namespaceName);
        var deployments = await api.AppsV1.ListNamespacedDeploymentAsync(namespaceName);
        var configMaps = await api.CoreV1.ListNamespacedConfigMapAsync(namespaceName);
        var secrets = await api.CoreV1.ListNamespacedSecretAsync(namespaceName, fieldSelector: "type!=helm.sh/release.v1");
        var services = await api.CoreV1.ListNamespacedServiceAsync(namespaceName);
        return new Manifests([.. statefulSets.Items, .. deployments.Items, .. configMaps.Items, .. secrets.Items, .. services.Items], []);
    }

    /// <summary>Prepares the server's pod, from the objects that the cluster has now.</summary>
    public async Task<LocalPod> MountServerAsync()
    {
        var manifests = await ReadAsync();
        return await LocalPod.CreateAsync(manifests, manifests.Server.Spec, Files["pod"]);
    }

    public Task<V1StatefulSet> ReadStatefulSetAsync() => api.AppsV1.ReadNamespacedStatefulSetAsync(Name, namespaceName);

    public async Task<IList<V1Pod>> ListPodsAsync(string selector = "app.kubernetes.io/component=server") =>
        (await api.CoreV1.ListNamespacedPodAsync(namespaceName, labelSelector: selector)).Items;

    /// <summary>Waits until the StatefulSet's pod has been admitted with this image.</summary>
    public async Task<V1Pod> WaitForServerAsync(string image)
    {
        V1Pod? pod = null;
        await WaitUntilAsync(async () =>
        {
            pod = (await ListPodsAsync()).SingleOrDefault();
            return pod?.Spec.Containers[0].Image == image && pod.DeletionTimestamp() is null;
        });
        return pod!;
    }

    /// <summary>Waits for the pod, and then says what a kubelet would once its probes had passed.</summary>
    public async Task<V1Pod> MakeServerReadyAsync(string image)
    {
        var pod = await WaitForServerAsync(image);
        var ready = """{"status": {"phase": "Running", "conditions": [{"type": "Ready", "status": "True"}]}}""";
        await api.CoreV1.PatchNamespacedPodStatusAsync(new V1Patch(ready, V1Patch.PatchType.MergePatch), ServerPod, namespaceName);
        await WaitUntilAsync(async () => (await ReadStatefulSetAsync()).Status.ReadyReplicas == 1);
        return pod;
    }

    /// <summary>The controller writes the status after it has dealt with the pods, so by then it has done all that it will.</summary>
    public Task WaitForControllerAsync() => WaitUntilAsync(async () =>
    {
        var set = await ReadStatefulSetAsync();
        return set.Status.ObservedGeneration == set.Generation();
    });
}
