using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>What the chart renders with no cluster.</summary>
public sealed class RenderTests : IDisposable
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
        (await Programs.RunAsync("helm", ["lint", "--strict", Helm.Chart, "--set", values])).Succeeded();
        var manifests = await Helm.RenderChartAsync(Helm.Chart, "another-rather-long-name-for-a-release-of-this-chart", "--set", values);
        var (objects, custom) = manifests;
        var pods = manifests.Pods.ToList();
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
        Assert.All(manifests.Replanners,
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
    [InlineData("model.configMap=mine,model.volume.nfs.server=files", "not both")]
    [InlineData("model.key=eu/model.yaml", "only with model.volume")]
    [InlineData("model.content=models/net.yaml", "--set-file")]
    [InlineData("image.repository=registry.test:5000/admission:1.2", "image.tag")]
    [InlineData("image.digest=0123abcd", "digest")]
    [InlineData("podManagementPolicy=Random", "podManagementPolicy")]
    [InlineData("upgrade.allowDefaults={everything}", "allowDefaults")]
    [InlineData(@"podLabels.app\.kubernetes\.io/name=other", "podLabels cannot set app.kubernetes.io/name")]
    public async Task Bad_values_are_refused(string values, string named) =>
        (await Helm.TemplateAsync("--set", values)).AssertFailed(1, named);

    [Theory]
    [InlineData("1.2")]
    [InlineData("0")]
    [InlineData("20261225")]
    [InlineData("20261225013059")]
    public async Task A_number_stays_as_it_was_typed(string number)
    {
        string[] names = ["image.tag", "env.A", "podLabels.a", "podAnnotations.a", "nodeSelector.a", "persistence.size", "tls.secret"];
        var lines = names.Select(name => $"{name.Replace(".", ": {")}: {number}}}");
        var file = _directory.Write("values.yaml", string.Join('\n', lines));

        var fromFile = await Helm.TemplateAsync("--set=auth.insecure=true", "--values", file);
        var fromFlags = await Helm.TemplateAsync(["--set=auth.insecure=true", .. names.Select(name => $"--set={name}={number}")]);
        var asText = await Helm.TemplateAsync(["--set=auth.insecure=true", .. names.Select(name => $"--set-string={name}={number}")]);

        Assert.Contains($"image: \"admission:{number}\"", asText.Succeeded().Out);
        Assert.Equal(asText.Out, fromFile.Succeeded().Out);
        Assert.Equal(asText.Out, fromFlags.Succeeded().Out);
    }

    [Theory]
    [InlineData("replanner.every=600", "--every=600")]
    [InlineData("replanner.every=1h30m", "--every=1h30m")]
    [InlineData("image.repository=admission@sha256,image.tag=0a1b", "admission@sha256:0a1b")]
    public async Task Unusual_values_are_taken(string values, string rendered) =>
        Assert.Contains(rendered, (await Helm.TemplateAsync("--set", values)).Succeeded().Out);

    [Fact]
    public async Task A_number_that_has_lost_digits_is_refused()
    {
        // YAML takes this short commit hash for a number.
        var file = _directory.Write("values.yaml", "image: {tag: 1234e56}");

        (await Helm.TemplateAsync("--values", file)).AssertFailed(1, "image.tag is too large a number");
    }

    [Fact]
    public async Task A_digest_needs_no_tag()
    {
        var digest = $"sha256:{new string('a', 64)}";

        var manifests = await Helm.RenderAsync($"--set=image.digest={digest}");

        Assert.All(manifests.Pods, pod => Assert.Equal($"admission@{digest}", pod.Spec.Containers[0].Image));
    }

    /// <summary>The chart may be used with the released image, which refuses a flag that it does not know.</summary>
    [Theory]
    [InlineData("store=sqlite")]
    [InlineData("store=etcd,etcd.endpoints={https://a:2379},etcd.tlsSecret=s,etcd.user=u,etcd.passwordSecret=s,tls.secret=s")]
    public async Task The_programs_get_the_same_arguments_as_from_the_released_chart(string values)
    {
        var manifests = await Helm.RenderAsync("--set", values);
        var released = await Helm.RenderChartAsync(Helm.ReleasedChart, "web", "--set", values);

        Assert.Equal(released.Server.Spec.Containers[0].Args, manifests.Server.Spec.Containers[0].Args);
        Assert.Equal(released.Replanners.Single().Spec.Containers[0].Args, manifests.Replanners.Single().Spec.Containers[0].Args);
    }
}
