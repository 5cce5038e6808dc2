using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>Runs the real program with the arguments, variables and files that the chart renders.</summary>
[Collection(nameof(Replicas.Etcd))]
public sealed class ServerRunTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_server_and_the_replanner_run_as_the_chart_renders_them(bool onEtcdWithTls)
    {
        var address = Daemon.NewAddress();
        var authority = new TestCertificateAuthority(_directory, "ca");
        using var etcd = onEtcdWithTls ? StartEtcd() : null;
        var values = "env.ADMISSION_GRACE=3s";
        if (etcd is not null)
        {
            values = $"store=etcd,etcd.endpoints={{{etcd.Endpoints}}},tls.secret=tls";
        }

        var manifests = await Helm.RenderAsync("--set", values);
        manifests.Objects.Add(CreateTlsSecret(authority, address));
        var serverPod = await LocalPod.CreateAsync(manifests, manifests.Server.Spec, _directory["server"], address);
        using var server = await serverPod.StartServerAsync();
        using var caller = new Caller(
            server.Caller.GrpcUrl, $"{server.Caller.Http.BaseAddress}", manifests.TokenOf("controller"), authority.CreateClientOptions());

        var container = manifests.Server.Spec.Containers[0];
        foreach (var probe in new[] { container.StartupProbe, container.LivenessProbe, container.ReadinessProbe })
        {
            var port = container.Ports.Single(known => known.Name == probe.HttpGet.Port.Value).ContainerPort;
            var url = serverPod.Localise($"{probe.HttpGet.Scheme}://$(POD_IP):{port}{probe.HttpGet.Path}");
            Assert.Equal("Healthy", await caller.GetAsync(url));
        }

        await Eventually.TrueAsync(async () => (await caller.Http.GetAsync("/v1/status")).IsSuccessStatusCode);
        Assert.True((await caller.DecideAsync("gold")).Admitted);

        var replannerPod = await LocalPod.CreateAsync(manifests, manifests.Replanners.Single().Spec, _directory["replanner"]);
        var once = replannerPod.Args
            .Where(arg => !arg.StartsWith("--every", StringComparison.Ordinal))
            .Select(arg => arg.Replace("web-admission.elsewhere.svc", address));
        Assert.Contains("\"arrivals\":1,", (await CommandRun.OfAsync([.. once])).Succeeded().Out);
    }

    [Fact]
    public async Task A_rolling_update_to_a_model_with_a_mistake_keeps_the_plan_and_the_leases_and_reports_it()
    {
        using var etcd = StartEtcd();
        using var old = await StartReplicaAsync(etcd, "old", ChartModels.Small);
        var granted = await Eventually.AnswerAsync(() => old.Caller.DecideAsync("mine", requestId: "first"));

        using var next = await StartReplicaAsync(etcd, "next", ChartModels.Small.Replace("capacity: 40", "capacity: lots"));
        await Eventually.TrueAsync(next.Caller.IsReadyAsync);
        Assert.Equal(0, await old.TerminateAsync());

        var status = await Eventually.AnswerAsync(next.Caller.StatusAsync);
        Assert.Equal((1, 40), (status.PlanVersion, status.Pools[0].Capacity));
        Assert.Contains("model.yaml:3: pools.backbone.capacity", status.PlanFileFaults.Single());
        Assert.Contains("admission_plan_file_faults{domain=\"default\"} 1", await next.Caller.GetAsync("/metrics"));
        Assert.True(await next.Caller.ReleaseAsync(granted.LeaseId));
        next.Kill();
        Assert.Contains("model.yaml:3: pools.backbone.capacity", await next.Log);
    }

    private static EtcdMembers StartEtcd()
    {
        var etcd = Replicas.Etcd.Start();

        // Joining waits for etcd to be up.
        Replicas.Etcd.Join(etcd).Dispose();
        return etcd;
    }

    private static V1Secret CreateTlsSecret(TestCertificateAuthority authority, string address)
    {
        var own = authority.Issue("server", address: address);
        var files = new Dictionary<string, byte[]>
        {
            ["tls.crt"] = File.ReadAllBytes(own.Certificate),
            ["tls.key"] = File.ReadAllBytes(own.Key),
            ["ca.crt"] = File.ReadAllBytes(authority.File),
        };
        return new V1Secret { Metadata = new() { Name = "tls" }, Data = files };
    }

    private async Task<ServerProcess> StartReplicaAsync(EtcdMembers etcd, string name, string model)
    {
        var manifests = await Helm.RenderAsync(
            $"--set=store=etcd,etcd.endpoints={{{etcd.Endpoints}}},auth.insecure=true,env.ADMISSION_DRAIN=0s",
            $"--set-file=model.content={_directory.Write($"{name}.yaml", model)}");
        var pod = await LocalPod.CreateAsync(manifests, manifests.Server.Spec, _directory[name]);
        return await pod.StartServerAsync();
    }
}
