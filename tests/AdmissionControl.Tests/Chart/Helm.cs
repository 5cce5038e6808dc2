using AdmissionControl.Formats;
using k8s;
using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>The charts, and what <c>helm template</c> makes of them with no cluster.</summary>
internal static class Helm
{
    public static string Chart => Repository.PathOf("helm");

    /// <summary>The helm directory of release 0.1.0, as git archive packs it.</summary>
    public static string ReleasedChart => Repository.Fixture("releases/0.1.0/chart.tgz");

    public static Task<CommandRun> TemplateAsync(params string[] args) => Programs.RunAsync("helm", ["template", Chart, .. args]);

    /// <summary>Renders the release "web" in the namespace "elsewhere".</summary>
    public static Task<Manifests> RenderAsync(params string[] args) => RenderChartAsync(Chart, "web", args);

    /// <summary>
    /// Kubernetes' own objects are parsed strictly. The Prometheus operator's custom resources are only checked to be valid YAML, and
    /// are returned as text.
    /// </summary>
    public static async Task<Manifests> RenderChartAsync(string chart, string release, params string[] args)
    {
        var rendered = await Programs.RunAsync("helm", ["template", release, chart, "--namespace", "elsewhere", .. args]);
        var documents = $"\n{rendered.Succeeded().Out}".Split("\n---\n", StringSplitOptions.RemoveEmptyEntries);

        var custom = documents.Where(IsCustomResource).ToList();
        Assert.All(custom, text => Assert.NotNull(Document.Parse(Plans.Text(text), new FaultList("chart"))));

        var builtIn = string.Join("\n---\n", documents.Where(text => !IsCustomResource(text)));
        var objects = KubernetesYaml.LoadAllFromString(builtIn, null, strict: true).Cast<IKubernetesObject<V1ObjectMeta>>();
        return new Manifests([.. objects], custom);
    }

    private static bool IsCustomResource(string document) => document.Contains("monitoring.coreos.com");
}
