using System.Net;
using System.Net.NetworkInformation;
using AdmissionControl.Server;
using Markdig.Syntax;

namespace AdmissionControl.Tests.Docs;

/// <summary>Runs the manual's commands exactly as they are written. It builds the product, so it runs alone in its process.</summary>
[Collection(nameof(GuideTests))]
[CollectionDefinition(nameof(GuideTests), DisableParallelization = true)]
[Trait("Clock", "Real")]
public sealed class GuideTests
{
    private const string FileMarker = "file=";

    [Fact]
    public async Task The_README_and_the_client_guide_work_in_a_fresh_clone()
    {
        Assert.SkipWhen(Environment.GetEnvironmentVariable("ADMISSION_GUIDES") != "1", "ADMISSION_GUIDES is not 1");
        AssertDefaultPortsAreFree();
        using var clone = await FreshClone.CreateAsync();

        // The README's blocks serve, ask for a path, run the tests and give the tour. The tests are already running.
        var readme = new MarkdownPage(Path.Combine(clone.Root, "README.md")).CodeBlocks.Select(TextOf).ToList();
        Assert.Equal(4, readme.Count);
        Assert.Equal("dotnet test -c Release", readme[2]);

        await StartServerAsync(clone, readme[0]);
        Assert.Contains("\"admitted\":true", await clone.RunAsync(readme[1]));

        var guideOutput = await FollowGuideAsync(clone, "docs/guides/client.md");
        Assert.Contains("Install the flow on atl-ind-chi", guideOutput);
        Assert.Contains("Set its meter to 200", guideOutput);

        var tourOutput = await clone.RunAsync(readme[3]);
        Assert.Contains("version 2 is serving", tourOutput);
        Assert.Matches(@"(?m)^revenue +[1-9]", tourOutput);
    }

    private static string TextOf(FencedCodeBlock block) => block.Lines.ToString();

    /// <summary>The commands use the default ports. If someone's own server is there, the tour would replace its plan.</summary>
    private static void AssertDefaultPortsAreFree()
    {
        var defaults = new ServerOptions();
        IPEndPoint[] listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        Assert.DoesNotContain(listeners, listener => listener.Port == defaults.Grpc.Port || listener.Port == defaults.Http.Port);
    }

    private static async Task StartServerAsync(FreshClone clone, string command)
    {
        var output = clone.Start(command).StandardOutput;
        List<string> lines = [];
        while (await output.ReadLineAsync(Eventually.Cancel).AsTask().WaitAsync(FreshClone.Timeout) is { } line)
        {
            if (line.StartsWith("Serving", StringComparison.Ordinal))
            {
                // The rest is read and discarded, so that the server never blocks on a full pipe.
                _ = output.ReadToEndAsync();
                return;
            }

            lines.Add(line);
        }

        Assert.Fail($"{command}\nended before it served:\n{string.Join('\n', lines)}");
    }

    /// <summary>Runs each shell block of a page, and saves each block that is marked file=PATH, in order.</summary>
    /// <returns>All that the commands printed.</returns>
    private static async Task<string> FollowGuideAsync(FreshClone clone, string page)
    {
        var output = "";
        foreach (var block in new MarkdownPage(Path.Combine(clone.Root, page)).CodeBlocks)
        {
            if (block.Info == "sh")
            {
                output += await clone.RunAsync(TextOf(block));
                continue;
            }

            Assert.StartsWith(FileMarker, block.Arguments);
            var path = Path.Combine(clone.Root, block.Arguments![FileMarker.Length..]);
            await File.WriteAllTextAsync(path, TextOf(block), Eventually.Cancel);
        }

        return output;
    }
}
