using System.Text;
using k8s;
using k8s.Models;

namespace AdmissionControl.Tests.Chart;

[Collection(nameof(KubernetesCluster))]
public sealed class InstallTests(KubernetesCluster cluster)
{
    private const string Digest = "sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";

    [Fact]
    public async Task A_large_model_reaches_the_server_byte_for_byte()
    {
        using var release = await cluster.NewReleaseAsync();
        var model = ChartModels.OfSize(1_200_000);

        await release.InstallAsync(Helm.Chart, release.GiveModel(model), "--set=env.ADMISSION_METHOD=first-fit");

        var manifests = await release.ReadAsync();
        var admitted = await release.WaitForServerAsync("admission:0.1.0");
        Assert.Single(admitted.Spec.InitContainers);
        var pod = await release.MountServerAsync();
        Assert.Equal(model, pod.ModelFile);
        using var server = await pod.StartServerAsync();
        using var caller = new Caller(server.Caller.GrpcUrl, $"{server.Caller.Http.BaseAddress}", manifests.TokenOf("controller"));
        Assert.True((await caller.DecideAsync("Zürich>東京 4000")).Admitted);
    }

    [Fact]
    public async Task Kubectl_applies_a_large_model_and_every_object_is_under_250_KB()
    {
        using var release = await cluster.NewReleaseAsync();
        var model = ChartModels.OfSize(1_990_000);
        var rendered = await release.RunAsync(
            ["helm", "template", Release.Name, Helm.Chart, release.GiveModel(model), "--set=monitoring.dashboards=true"]);

        (await release.RunAsync(["kubectl", "apply", "--filename=-"], rendered.Succeeded().Out)).Succeeded();

        var applied = (await release.ReadAsync()).Objects
            .Select(item => item.GetAnnotation("kubectl.kubernetes.io/last-applied-configuration"));
        Assert.InRange(applied.Concat(rendered.Out.Split("\n---\n")).Max(Encoding.UTF8.GetByteCount), 200_000, 250_000);
        Assert.Equal(model, (await release.MountServerAsync()).ModelFile);
    }

    [Fact]
    public async Task Pods_are_admitted_with_the_usual_settings_and_with_numbers_for_text()
    {
        using var release = await cluster.NewReleaseAsync();
        await release.KubectlAsync("create", "priorityclass", "2026", "--value=1000");
        var values = release.Files.Write("values.yaml", $$$"""
            image: {tag: 20261225, digest: "{{{Digest}}}"}
            store: etcd
            etcd: {endpoints: ["http://etcd:2379"], replicas: 2}
            podLabels: {cost-centre: 20261225, canary: true}
            podAnnotations: {prometheus.io/port: 8080}
            nodeSelector: {generation: 5.5}
            tolerations: [{key: tier, value: 1}]
            priorityClassName: 2026
            topologySpreadConstraints: [{maxSkew: 1, topologyKey: zone, whenUnsatisfiable: ScheduleAnyway}]
            serviceAccount: {create: true, annotations: {account: 123456789012}}
            service: {annotations: {idle-timeout: 3600}}
            env: {ADMISSION_MAX_LEASES: 20000000}
            extraEnv: [{name: ADMISSION_DRAIN, valueFrom: {secretKeyRef: {name: settings, key: drain} } }]
            envFrom: [{secretRef: {name: tracing}}]
            extraVolumes: [{name: authorities, configMap: {name: authorities}}]
            extraVolumeMounts: [{name: authorities, mountPath: /authorities}]
            replanner:
              domains: [2026]
              env: {DOTNET_PROCESSOR_COUNT: 2}
              extraEnv: [{name: DOTNET_gcServer, value: 0}]
              envFrom: [{secretRef: {name: replanning}}]
              extraVolumes: [{name: scratch, emptyDir: {} }]
              extraVolumeMounts: [{name: scratch, mountPath: /scratch}]
            """);

        await release.InstallAsync(Helm.Chart, "--values", values);

        await Release.WaitUntilAsync(async () => (await release.ListPodsAsync("cost-centre=20261225,canary=true")).Count == 3);
        var pods = await release.ListPodsAsync("canary");
        Assert.All(pods, pod =>
        {
            Assert.Equal($"admission:20261225@{Digest}", pod.Spec.Containers[0].Image);
            Assert.Equal((1000, Release.Name), (pod.Spec.Priority, pod.Spec.ServiceAccountName));
            Assert.Equal(("8080", "5.5"), (pod.GetAnnotation("prometheus.io/port"), pod.Spec.NodeSelector["generation"]));
            Assert.Contains(pod.Spec.Tolerations, toleration => toleration is { Key: "tier", Value: "1" });
        });

        var serverPod = (await release.ListPodsAsync())[0].Spec;
        var server = serverPod.Containers[0];
        Assert.Equal("server", serverPod.TopologySpreadConstraints.Single().LabelSelector.MatchLabels["app.kubernetes.io/component"]);
        Assert.Equal("20000000", server.Env.Single(variable => variable.Name == "ADMISSION_MAX_LEASES").Value);
        Assert.Equal("settings", server.Env.Single(variable => variable.Name == "ADMISSION_DRAIN").ValueFrom.SecretKeyRef.Name);
        Assert.Equal(("tracing", "/authorities"), (server.EnvFrom.Single().SecretRef.Name, server.VolumeMounts[^1].MountPath));

        var replanner = pods.Select(pod => pod.Spec.Containers[0]).Single(container => container.Name == "replanner");
        Assert.Contains("--domain=2026", replanner.Args);
        Assert.Equal(["DOTNET_PROCESSOR_COUNT=2", "DOTNET_gcServer=0"], replanner.Env.Select(item => $"{item.Name}={item.Value}"));
        Assert.Equal(("replanning", "/scratch"), (replanner.EnvFrom.Single().SecretRef.Name, replanner.VolumeMounts[^1].MountPath));

        var account = await release.Api.CoreV1.ReadNamespacedServiceAccountAsync(
            Release.Name, release.Namespace, cancellationToken: Eventually.Cancel);
        Assert.Equal("123456789012", account.GetAnnotation("account"));
        Assert.Equal("3600", (await release.ReadAsync()).All<V1Service>().Single().GetAnnotation("idle-timeout"));
    }

    /// <summary>This shows that the other tests' pods had something to pass.</summary>
    [Fact]
    public async Task The_restricted_level_is_enforced()
    {
        using var release = await cluster.NewReleaseAsync();

        await release.InstallAsync(Helm.Chart, "--set=podSecurityContext.runAsUser=0");

        await Release.WaitUntilAsync(async () =>
        {
            var events = await release.Api.CoreV1.ListNamespacedEventAsync(release.Namespace, fieldSelector: "reason=FailedCreate");
            return events.Items.Any(item => item.Message.Contains("violates PodSecurity \"restricted"));
        });
        Assert.Empty(await release.ListPodsAsync());
    }
}
