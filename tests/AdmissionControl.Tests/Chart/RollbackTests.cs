using System.Text;
using k8s;
using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>What the real StatefulSet controller does after a bad image, which here is one whose pod never becomes ready.</summary>
[Collection(nameof(KubernetesCluster))]
public sealed class RollbackTests(KubernetesCluster cluster)
{
    [Fact]
    public async Task A_new_install_recovers_from_a_bad_image_by_a_rollback_alone()
    {
        using var release = await cluster.NewReleaseAsync();
        await release.InstallAsync(Helm.Chart, "--set=image.tag=good", release.GiveModel(ChartModels.Small));
        await release.MakeServerReadyAsync("admission:good");

        await BreakImageAndRollBackAsync(release);

        await release.MakeServerReadyAsync("admission:good");
        Assert.Equal(Encoding.UTF8.GetBytes(ChartModels.Small), (await release.MountServerAsync()).ModelFile);
    }

    [Fact]
    public async Task No_pod_is_made_for_the_volume_until_the_old_one_is_gone()
    {
        using var release = await cluster.NewReleaseAsync();
        await release.InstallAsync(Helm.Chart, "--set=image.tag=old");
        var old = await release.MakeServerReadyAsync("admission:old");

        // A finalizer keeps the pod terminating, as a server that is slow to stop would.
        await SetFinalizersAsync(release, old, """["admission.test/slow"]""");
        await release.UpgradeAsync("--set=image.tag=new");
        await Release.WaitUntilAsync(async () => (await release.ListPodsAsync()).Single().DeletionTimestamp() is not null);
        await release.UpgradeAsync("--set=image.tag=newer");
        await release.WaitForControllerAsync();
        Assert.Equal(old.Uid(), (await release.ListPodsAsync()).Single().Uid());

        await SetFinalizersAsync(release, old, "[]");
        Assert.Equal(ClaimOf(old), ClaimOf(await release.WaitForServerAsync("admission:newer")));
    }

    [Fact]
    public async Task An_install_of_the_released_chart_stays_stuck_until_the_runbook_is_followed()
    {
        using var release = await cluster.NewReleaseAsync();
        await release.InstallAsync(Helm.ReleasedChart, "--set=image.tag=old", release.GiveModel(ChartModels.Small));
        await release.MakeServerReadyAsync("admission:old");

        // From here on, the release's values have no model.
        Assert.Contains("will not replace a pod", await release.UpgradeAsync("--set=image.tag=good"));
        await release.MakeServerReadyAsync("admission:good");

        var stuck = await BreakImageAndRollBackAsync(release);
        await release.WaitForControllerAsync();
        Assert.Equal(stuck.Uid(), (await release.ListPodsAsync()).Single().Uid());

        await FollowRunbookAsync(release, "### A rollback leaves the pod stuck");
        var serving = await release.MakeServerReadyAsync("admission:good");

        (await release.TryUpgradeAsync("--set=podManagementPolicy=Parallel")).AssertFailed(1, "--cascade=orphan");
        (await release.TryUpgradeAsync("--set=store=memory")).AssertFailed(1, "--cascade=orphan");
        await FollowRunbookAsync(release, "### Move to Parallel");
        await release.WaitForControllerAsync();

        // The new StatefulSet has adopted the pod, with no restart.
        var set = await release.ReadStatefulSetAsync();
        var adopted = (await release.ListPodsAsync()).Single();
        Assert.Equal(("Parallel", serving.Uid()), (set.Spec.PodManagementPolicy, adopted.Uid()));
        Assert.Equal(set.Uid(), adopted.OwnerReferences().Single().Uid);
        Assert.Equal(Encoding.UTF8.GetBytes(ChartModels.Small), (await release.MountServerAsync()).ModelFile);

        await BreakImageAndRollBackAsync(release);
        Assert.Equal(ClaimOf(serving), ClaimOf(await release.WaitForServerAsync("admission:good")));
    }

    [Fact]
    public async Task Those_who_only_render_the_released_chart_can_pin_its_policy()
    {
        using var release = await cluster.NewReleaseAsync();
        (await RenderAndApplyAsync(Helm.ReleasedChart)).Succeeded();

        (await RenderAndApplyAsync(Helm.Chart)).AssertFailed(1, "StatefulSet \"admission\" is invalid");
        (await RenderAndApplyAsync(Helm.Chart, "--set=podManagementPolicy=OrderedReady")).Succeeded();

        async Task<CommandRun> RenderAndApplyAsync(string chart, params string[] args)
        {
            var rendered = await release.RunAsync(["helm", "template", Release.Name, chart, .. args]);
            return await release.RunAsync(["kubectl", "apply", "--filename=-"], rendered.Succeeded().Out);
        }
    }

    /// <returns>The pod that had the bad image.</returns>
    private static async Task<V1Pod> BreakImageAndRollBackAsync(Release release)
    {
        await release.UpgradeAsync("--set=image.tag=bad");
        var broken = await release.WaitForServerAsync("admission:bad");
        (await release.RunAsync(["helm", "rollback", Release.Name])).Succeeded();
        return broken;
    }

    /// <summary>Runs the first block of commands under a heading, as it is written.</summary>
    private static async Task FollowRunbookAsync(Release release, string heading)
    {
        var commands = File.ReadLines(Repository.PathOf("docs/guides/runbook.md"))
            .SkipWhile(line => line != heading)
            .SkipWhile(line => line != "```sh")
            .Skip(1)
            .TakeWhile(line => line != "```")
            .ToList();
        Assert.NotEmpty(commands);

        var script = $"cd '{Repository.PathOf(".")}'\n{string.Join('\n', commands)}";
        (await release.RunAsync(["sh", "-ec", script])).Succeeded();
    }

    private static Task<V1Pod> SetFinalizersAsync(Release release, V1Pod pod, string json)
    {
        var patch = new V1Patch($$"""{"metadata": {"finalizers": {{json}} } }""", V1Patch.PatchType.MergePatch);
        return release.Api.CoreV1.PatchNamespacedPodAsync(patch, pod.Name(), release.Namespace);
    }

    private static string ClaimOf(V1Pod pod) => pod.Spec.Volumes.Single(volume => volume.Name == "data").PersistentVolumeClaim.ClaimName;
}
