using System.IO.Compression;
using System.Text;
using AdmissionControl.Formats;
using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>What an upgrade keeps, and what it refuses to lose.</summary>
[Collection(nameof(KubernetesCluster))]
public sealed class UpgradeTests(KubernetesCluster cluster)
{
    [Fact]
    public async Task The_released_chart_upgrades_with_only_a_new_tag_and_keeps_the_model_and_its_leases()
    {
        using var release = await cluster.NewReleaseAsync();
        await release.InstallAsync(Helm.ReleasedChart, release.GiveModel(ChartModels.Small),
            "--set=image.repository=registry.test:5000/admission,image.tag=old,imagePullSecrets[0].name=pull",
            "--set=persistence.size=20Gi,persistence.storageClass=fast");
        await release.MakeServerReadyAsync("registry.test:5000/admission:old");
        var token = (await release.ReadAsync()).TokenOf("controller");
        var leaseId = await CallServerAsync(release, token, async caller => (await caller.DecideAsync("mine")).LeaseId);

        foreach (var tag in new[] { "new", "20261225" })
        {
            var notes = await release.UpgradeAsync("--set", $"image.tag={tag}");

            var pod = await release.MakeServerReadyAsync($"registry.test:5000/admission:{tag}");
            Assert.Equal("pull", pod.Spec.ImagePullSecrets.Single().Name);
            Assert.Equal(Encoding.UTF8.GetBytes(ChartModels.Small), (await release.MountServerAsync()).ModelFile);
            Assert.Contains("image.repository, imagePullSecrets, persistence.size, persistence.storageClass, the model.", notes);
        }

        Assert.True(await CallServerAsync(release, token, caller => caller.ReleaseAsync(leaseId)));
    }

    [Fact]
    public async Task A_plan_is_kept_under_its_own_key_and_is_still_followed()
    {
        using var release = await cluster.NewReleaseAsync();
        var plan = PlanFile.Write(Plans.Link(7));
        await release.InstallAsync(Helm.ReleasedChart, release.GiveModel(plan), "--set=model.kind=plan,model.key=plan.json");

        await release.UpgradeAsync("--set=image.tag=2");
        await release.UpgradeAsync("--set=image.tag=3");

        var pod = await release.MountServerAsync();
        Assert.Equal(plan, pod.ModelFile);
        Assert.Matches("^--plan=.*/plan.json$", pod.Args[1]);

        // A new plan changes the mounted file, and nothing that would restart the pod. The tag, which is not given, is kept.
        var generation = (await release.ReadStatefulSetAsync()).Generation();
        var next = PlanFile.Write(Plans.Link(8));
        await release.UpgradeAsync(release.GiveModel(next), "--set=model.kind=plan,model.key=plan.json");
        Assert.Equal(next, (await release.MountServerAsync()).ModelFile);
        Assert.Equal(generation, (await release.ReadStatefulSetAsync()).Generation());
    }

    [Fact]
    public async Task A_ConfigMap_of_the_user_is_kept_even_if_it_has_the_name_of_the_charts_own()
    {
        using var release = await cluster.NewReleaseAsync();
        await release.KubectlAsync("create", "configmap", "admission-model", $"--from-literal=net.yaml={ChartModels.Small}");
        await release.InstallAsync(Helm.ReleasedChart, "--set=model.configMap=admission-model,model.key=net.yaml");

        await release.UpgradeAsync("--set=image.tag=2");

        Assert.Equal(Encoding.UTF8.GetBytes(ChartModels.Small), (await release.MountServerAsync()).ModelFile);
        Assert.Null((await release.ReadAsync()).All<V1ConfigMap>().Single().Labels());
    }

    [Fact]
    public async Task A_volume_is_kept()
    {
        using var release = await cluster.NewReleaseAsync();
        await release.InstallAsync(Helm.Chart, "--set=model.volume.persistentVolumeClaim.claimName=models,model.key=eu/net.yaml.gz");

        await release.UpgradeAsync("--set=image.tag=2");

        var pod = await release.WaitForServerAsync("admission:2");
        Assert.Equal("models", pod.Spec.Volumes.Single(volume => volume.Name == "model").PersistentVolumeClaim.ClaimName);
        Assert.Contains("--model=/etc/admission/model/eu/net.yaml.gz", pod.Spec.Containers[0].Args);
    }

    [Fact]
    public async Task A_model_that_the_released_chart_held_whole_is_kept_in_parts_and_not_with_one_missing()
    {
        using var release = await cluster.NewReleaseAsync();
        var model = Encoding.UTF8.GetBytes(ChartModels.Small + string.Concat(Enumerable.Repeat("# Zürich to 東京, by way of Oslo\n", 8000)));
        await release.InstallAsync(Helm.ReleasedChart, release.GiveModel(model));

        await release.UpgradeAsync("--set=image.tag=2");
        await release.UpgradeAsync("--set=image.tag=3");

        Assert.Equal(model, (await release.MountServerAsync()).ModelFile);
        await release.KubectlAsync("delete", "configmap", "admission-model-part-02");
        (await release.TryUpgradeAsync("--set=image.tag=4")).AssertFailed(1, "its ConfigMaps are missing or have been changed");
        await release.KubectlAsync("delete", "statefulset", Release.Name, "--cascade=foreground");
        (await release.TryUpgradeAsync("--set=image.tag=4")).AssertFailed(1, "StatefulSet or Deployment is gone");
    }

    [Fact]
    public async Task A_gzip_file_is_kept_although_Helm_damages_the_copy_in_its_values()
    {
        using var release = await cluster.NewReleaseAsync();
        var packed = ChartModels.Gzip(ChartModels.OfSize(200_000), CompressionLevel.NoCompression);
        await release.InstallAsync(Helm.Chart, release.GiveModel(packed));

        await release.UpgradeAsync("--reuse-values", "--set=image.tag=2");
        await release.UpgradeAsync("--set=image.tag=3");

        Assert.Equal(packed, (await release.MountServerAsync()).ModelFile);
    }

    [Fact]
    public async Task The_sample_replaces_a_model_only_when_it_is_asked_for()
    {
        using var release = await cluster.NewReleaseAsync();
        await release.InstallAsync(Helm.ReleasedChart, release.GiveModel(ChartModels.Small));

        // With --reuse-values, the new templates get the defaults of the released chart. Its values file has the sample in it.
        await release.UpgradeAsync("--reuse-values", "--set=image.tag=2");
        var releasedValues = await release.RunAsync(["helm", "show", "values", Helm.ReleasedChart]);
        await release.UpgradeAsync("--values", release.Files.Write("values.yaml", releasedValues.Succeeded().Out));
        Assert.Equal(Encoding.UTF8.GetBytes(ChartModels.Small), (await release.MountServerAsync()).ModelFile);

        var notes = await release.UpgradeAsync("--reset-then-reuse-values", "--set=model.content=,upgrade.allowDefaults={model}");
        Assert.Contains("has the sample model", notes);
        Assert.Equal(File.ReadAllBytes(Repository.PathOf("helm/files/sample-model.yaml")), (await release.MountServerAsync()).ModelFile);
    }

    [Theory]
    [InlineData(
        "store=etcd,etcd.endpoints={http://etcd:2379},etcd.prefix=/mine/,tls.secret=certificate,auth.secret=callers",
        "--set=store=etcd,etcd.endpoints={http://etcd:2379}",
        "auth.secret,etcd.prefix,store,tls.secret",
        "auth.secret,etcd.prefix,tls.secret")]
    [InlineData(
        "auth.insecure=true,ipv6=true,networkPolicy.enabled=true,service.type=NodePort,env.ADMISSION_DOMAIN=west,"
            + "tls.secret=certificate,tls.clientCertificates=true",
        "--set=tls.secret=renewed,ipv6=true,env.ADMISSION_DOMAIN=east,service.type=NodePort",
        "auth.insecure,env.ADMISSION_DOMAIN,ipv6,networkPolicy.enabled,service.type,tls.secret",
        "auth.insecure,networkPolicy.enabled,tls.clientCertificates")]
    public async Task Values_whose_loss_does_harm_are_dropped_only_on_purpose(
        string installed, string someGiven, string allDropped, string restDropped)
    {
        using var release = await cluster.NewReleaseAsync();
        await release.InstallAsync(Helm.ReleasedChart, "--set", installed);
        var before = (await release.ReadAsync()).Server.Spec.Containers[0];

        var refused = await release.TryUpgradeAsync("--set=image.tag=2");
        refused.AssertFailed(1, $"--set 'upgrade.allowDefaults={{{allDropped}}}'");
        Assert.Contains("--reset-then-reuse-values", refused.Error);
        (await release.TryUpgradeAsync(someGiven)).AssertFailed(1, $"--set 'upgrade.allowDefaults={{{restDropped}}}'");
        Assert.Equal(before.Image, (await release.ReadAsync()).Server.Spec.Containers[0].Image);

        await release.UpgradeAsync("--set=image.tag=2", "--reset-then-reuse-values");
        var kept = (await release.ReadAsync()).Server.Spec.Containers[0];
        Assert.Equal("admission:2", kept.Image);
        Assert.Equal(before.Args, kept.Args);

        await release.UpgradeAsync($"--set=upgrade.allowDefaults={{{allDropped}}}");
        var dropped = (await release.ReadAsync()).Server.Spec.Containers[0];
        Assert.Equal((await Helm.RenderAsync()).Server.Spec.Containers[0].Args, dropped.Args);
    }

    private static async Task<T> CallServerAsync<T>(Release release, string token, Func<Caller, Task<T>> call)
    {
        var pod = await release.MountServerAsync();
        using var server = await pod.StartServerAsync();
        using var caller = new Caller(server.Caller.GrpcUrl, $"{server.Caller.Http.BaseAddress}", token);
        return await call(caller);
    }
}
