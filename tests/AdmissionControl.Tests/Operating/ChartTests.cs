using System.Text;
using AdmissionControl.Formats;
using k8s;
using k8s.Models;

namespace AdmissionControl.Tests.Operating;

[Collection(nameof(Replicas.Etcd))]
public sealed class ChartTests : IDisposable
{
    private const string Extras =
        "monitoring.serviceMonitor=true,monitoring.rules=true,monitoring.dashboards=true,networkPolicy.enabled=true";

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("store=sqlite")]
    [InlineData($"{Extras},tls.secret=given,tls.clientCertificates=true,persistence.storageClass=fast,env.OTEL_SERVICE_NAME=x")]
    [InlineData("store=memory,auth.insecure=true,replanner.enabled=false,ipv6=true,model.configMap=given,model.kind=plan")]
    [InlineData($"{Extras},store=etcd,etcd.endpoints={{https://a:2379,https://b:2379}},"
        + "etcd.tlsSecret=given,etcd.user=u,etcd.passwordSecret=given")]
    [InlineData("auth.secret=given,replanner.domains={default,eu_west,a-very-long-name-for-a-domain-that-fills-most-of-the-room}")]
    public async Task The_chart_lints_parses_strictly_and_every_reference_resolves(string values)
    {
        (await Programs.RunAsync("helm", ["lint", "--strict", Repository.PathOf("helm"), "--set", values])).Succeeded();
        var (objects, custom) = await RenderAsync(values, release: "another-rather-long-name-for-a-release-of-this-chart");
        var pods = Pods(objects).ToList();
        Assert.All(objects, item => Assert.Equal(("elsewhere", true), (item.Namespace(), item.Name().Length <= 63)));
        Assert.Equal(objects.Count, objects.DistinctBy(item => (item.Kind, item.Name())).Count());
        foreach (var pod in pods.Select(pod => pod.Spec))
        {
            var claims = objects.OfType<V1StatefulSet>().SelectMany(set => set.Spec.VolumeClaimTemplates ?? [])
                .Select(claim => claim.Name());
            Assert.Empty(pod.Containers.Single().VolumeMounts.Select(mount => mount.Name).Except(pod.Volumes.Select(volume => volume.Name))
                .Except(claims));
            Assert.Empty(pod.Volumes.Select(volume => volume.ConfigMap?.Name)
                .Except([null, "given", .. objects.OfType<V1ConfigMap>().Select(map => map.Name())]));
            Assert.Empty(pod.Volumes.Select(volume => volume.Secret?.SecretName)
                .Except([null, "given", .. objects.OfType<V1Secret>().Select(secret => secret.Name())]));
            Assert.True(pod is { SecurityContext.RunAsNonRoot: true, Containers: [{ SecurityContext.ReadOnlyRootFilesystem: true }] });
        }

        var service = objects.OfType<V1Service>().Single();
        var selectors = objects.OfType<V1PodDisruptionBudget>().Select(budget => budget.Spec.Selector.MatchLabels)
            .Concat(objects.OfType<V1NetworkPolicy>().Select(policy => policy.Spec.PodSelector.MatchLabels)).Append(service.Spec.Selector);
        Assert.All(selectors,
            selector => Assert.Equal("serve", pods.Single(pod => !selector.Except(pod.Metadata.Labels).Any()).Spec.Containers[0].Args[0]));
        Assert.All(pods.Skip(1),
            replanner => Assert.Contains(replanner.Spec.Containers[0].Args, arg => arg.Contains($"://{service.Name()}.elsewhere.svc:")));
        Assert.Equal(values.Contains(Extras) ? 2 : 0, custom.Count);
        Assert.DoesNotContain(custom, text => text.Contains("job=\"admission\"") || !text.Contains(service.Name()));
    }

    [Theory]
    [InlineData("replicaCount=2", "replicaCount")]
    [InlineData("store=etcd", "etcd.endpoints")]
    [InlineData("store=redis", "store")]
    [InlineData("etcd.endpoints={http://a:2379}", "store: etcd")]
    [InlineData("model.kind=plan", "model.kind")]
    public async Task Bad_values_are_refused(string values, string named) =>
        (await Programs.RunAsync("helm", ["template", Repository.PathOf("helm"), "--set", values])).AssertFailed(1, named);

    /// <summary>Only the mounts' roots and the addresses are changed, to a test's directory and to loopback.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_server_and_the_replanner_run_as_the_chart_renders_them(bool onEtcdWithTls)
    {
        var address = Daemon.NewAddress();
        var authority = new TestCertificateAuthority(_directory, "ca");
        var own = authority.Issue("server", address: address);
        using var etcd = onEtcdWithTls ? Replicas.Etcd.Start() : null;
        var values = "env.ADMISSION_GRACE=3s";
        if (etcd is not null)
        {
            // Joining waits for etcd to be up.
            Replicas.Etcd.Join(etcd).Dispose();
            values = $"store=etcd,etcd.endpoints={{{etcd.Endpoints}}},tls.secret=tls";
        }

        var (objects, _) = await RenderAsync(values);
        var files = objects.OfType<V1Secret>()
            .Select(secret => (secret.Name(), secret.Data.ToDictionary(key => key.Key, key => Encoding.UTF8.GetString(key.Value))))
            .Concat(objects.OfType<V1ConfigMap>().Select(map => (map.Name(), map.Data.ToDictionary()))).ToDictionary();
        files["tls"] = new()
        {
            ["tls.crt"] = File.ReadAllText(own.Certificate),
            ["tls.key"] = File.ReadAllText(own.Key),
            ["ca.crt"] = File.ReadAllText(authority.File)
        };
        var serve = Pods(objects).First().Spec;
        var replan = Pods(objects).Last().Spec;

        using var server = await ServerProcess.StartExactlyAsync(
            serve.Containers[0].Env.ToDictionary(variable => variable.Name, variable => variable.Value ?? address), Mount(serve, "server"));
        using var caller = new Caller(server.Caller.GrpcUrl, $"{server.Caller.Http.BaseAddress}",
            files["web-admission-auth"]["controller-token"], authority.CreateClientOptions());
        foreach (var probe in new[] { serve.Containers[0].StartupProbe, serve.Containers[0].LivenessProbe,
            serve.Containers[0].ReadinessProbe })
        {
            var port = serve.Containers[0].Ports.Single(known => known.Name == probe.HttpGet.Port.Value).ContainerPort;
            Assert.Equal("Healthy", await caller.GetAsync($"{probe.HttpGet.Scheme}://{address}:{port}{probe.HttpGet.Path}"));
        }

        await Eventually.TrueAsync(async () => (await caller.Http.GetAsync("/v1/status")).IsSuccessStatusCode);
        Assert.True((await caller.DecideAsync("gold")).Admitted);
        var once = Mount(replan, "replanner").Where(arg => !arg.StartsWith("--every", StringComparison.Ordinal));
        Assert.Contains("\"arrivals\":1,", (await CommandRun.OfAsync([.. once])).Succeeded().Out);

        // Writes the pod's volumes under a directory, and returns its arguments with local paths and addresses.
        string[] Mount(V1PodSpec pod, string root)
        {
            foreach (var mount in pod.Containers[0].VolumeMounts)
            {
                var volume = pod.Volumes.SingleOrDefault(known => known.Name == mount.Name);
                var keys = files.GetValueOrDefault(volume?.Secret?.SecretName ?? volume?.ConfigMap?.Name ?? "", []);
                Directory.CreateDirectory(_directory[root + mount.MountPath]);

                // A volume holds the keys that it lists, or else all of them under their own names.
                var listed = volume?.Secret?.Items?.Select(item => (item.Key, item.Path));
                foreach (var (key, path) in listed ?? keys.Keys.Select(key => (key, key)))
                {
                    _directory.Write($"{root}{mount.MountPath}/{path}", keys[key]);
                }
            }

            return [.. pod.Containers[0].Args.Select(arg => Localise(arg, _directory[root], address))];
        }
    }

    /// <summary>Points the paths in a container's argument at a local directory, and its addresses at a loopback address.</summary>
    private static string Localise(string arg, string directory, string address) => arg
        .Replace("=/etc/", $"={directory}/etc/")
        .Replace("=/data", $"={directory}/data")
        .Replace("0.0.0.0", address)
        .Replace("$(POD_IP)", address)
        .Replace("web-admission.elsewhere.svc", address)
        .Replace(":50051", ":20051");

    /// <summary>Returns the pod template of every workload, with the server's first.</summary>
    private static IEnumerable<V1PodTemplateSpec> Pods(List<IKubernetesObject<V1ObjectMeta>> objects)
    {
        var pods = objects.Select(PodTemplateOf).OfType<V1PodTemplateSpec>();
        return pods.OrderBy(pod => pod.Spec.Containers[0].Args[0] != "serve");
    }

    private static V1PodTemplateSpec? PodTemplateOf(IKubernetesObject<V1ObjectMeta> item) => item switch
    {
        V1StatefulSet set => set.Spec.Template,
        V1Deployment deployment => deployment.Spec.Template,
        _ => null,
    };

    /// <summary>
    /// Renders the chart. Kubernetes' own objects are parsed strictly. The Prometheus operator's custom resources are only checked to
    /// be valid YAML, and are returned as text.
    /// </summary>
    private static async Task<(List<IKubernetesObject<V1ObjectMeta>> Objects, List<string> Custom)> RenderAsync(
        string values, string release = "web")
    {
        var rendered = await Programs.RunAsync(
            "helm", ["template", release, Repository.PathOf("helm"), "--namespace", "elsewhere", "--set", values]);
        var documents = $"\n{rendered.Succeeded().Out}".Split("\n---\n", StringSplitOptions.RemoveEmptyEntries);

        var custom = documents.Where(IsCustomResource).ToList();
        Assert.All(custom, text => Assert.NotNull(Document.Parse(Plans.Text(text), new FaultList("chart"))));

        var builtIn = string.Join("\n---\n", documents.Where(text => !IsCustomResource(text)));
        var objects = KubernetesYaml.LoadAllFromString(builtIn, null, strict: true).Cast<IKubernetesObject<V1ObjectMeta>>().ToList();
        return (objects, custom);

        static bool IsCustomResource(string document) => document.Contains("monitoring.coreos.com");
    }
}
