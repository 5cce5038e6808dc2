using System.IO.Compression;
using System.Text;
using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>Whatever bytes model.content has, the pod gets the same. They need not be a model for that.</summary>
public sealed class ModelPartTests : IDisposable
{
    private static readonly string[] AwkwardTexts =
    [
        "a", " ", "\n", "\r\n", "\t", "\n---\n", "#", ": ", "\"", "\\", "<", "&", "<no value>", "{{ .Values }}", "é", "東", "🚀", "\0",
        "\u007f", "\u0085", "\u00a0", "\u2028", "\ufeff", "\ufffd",
    ];

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("a: 1")]
    [InlineData("a: 1\n\n\n")]
    [InlineData("  a: 1\nb: 2\n")]
    [InlineData("---\na: é \n\n  \n# <no value>\n")]
    [InlineData("---\na: é \n\n  \nb: 東\n")]
    [InlineData("\ufeffa: 1\r\n")]
    public async Task A_small_file_is_mounted_as_it_is(string text)
    {
        var content = Encoding.UTF8.GetBytes(text);

        var (manifests, pod) = await RenderAsync(content);

        Assert.Equal(content, pod.ModelFile);
        Assert.Null(manifests.Server.Spec.InitContainers);
    }

    [Theory]
    [InlineData(1, "utf-8")]
    [InlineData(2, "utf-8")]
    [InlineData(3, "utf-16")]
    public async Task Random_text_is_cut_into_parts_and_joined_again(int seed, string encoding)
    {
        var text = string.Concat(new Random(seed).GetItems(AwkwardTexts, 100_000));
        var content = Encoding.GetEncoding(encoding).GetBytes(text);

        var (manifests, pod) = await RenderAsync(content);

        Assert.Equal(content, pod.ModelFile);
        Assert.True(manifests.All<V1ConfigMap>().Count() > 1);
    }

    [Fact]
    public async Task A_pod_does_not_start_on_a_part_of_another_version()
    {
        var (_, pod) = await RenderAsync(ChartModels.OfSize(300_000));

        _directory.Write("pod/etc/admission/model-parts/part-02", "# the part of an older model\n");

        (await pod.RunInitContainerAsync())!.AssertFailed(1, "FAILED");
    }

    [Fact]
    public async Task A_file_that_is_too_large_is_sent_to_a_volume()
    {
        var text = _directory.Write("model.yaml", ChartModels.OfSize(2_000_001));
        var packed = _directory.Write("model.yaml.gz", ChartModels.Gzip(ChartModels.OfSize(250_001), CompressionLevel.NoCompression));

        (await Helm.TemplateAsync($"--set-file=model.content={text}")).AssertFailed(1, "model.volume");
        (await Helm.TemplateAsync($"--set-file=model.content={packed}")).AssertFailed(1, "model.volume");
    }

    private async Task<(Manifests Manifests, LocalPod Pod)> RenderAsync(byte[] content)
    {
        var manifests = await Helm.RenderAsync($"--set-file=model.content={_directory.Write("given", content)}");
        return (manifests, await LocalPod.CreateAsync(manifests, manifests.Server.Spec, _directory["pod"]));
    }
}
