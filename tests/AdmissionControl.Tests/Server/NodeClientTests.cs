using System.Diagnostics;
using System.Text.Json.Nodes;
using AdmissionControl.Core;
using AdmissionControl.Tests.RoutedApi;

namespace AdmissionControl.Tests.Server;

public sealed class NodeClientTests
{
    [Fact]
    public async Task A_Node_client_that_knows_only_the_protos_decides_and_releases()
    {
        var answers = await RunClientAsync(Plans.Link(1), "flow");

        Assert.Equal("path", (string)answers["decision"]!["pattern"]!);
        Assert.Equal((true, false), ((bool)answers["first"]!["released"]!, (bool)answers["second"]!["released"]!));
    }

    [Fact]
    public async Task A_Node_client_gets_the_hops_of_a_request_by_its_ends()
    {
        var answers = await RunClientAsync(Fjords.Unpriced(), "oslo", "bergen", "2500");

        Assert.Equal(["voss", "bergen"], answers["decision"]!["hops"]!.AsArray().Select(hop => (string)hop!["to"]!));
        Assert.True((bool)answers["first"]!["released"]!);
    }

    private static async Task<JsonNode> RunClientAsync(Plan plan, params string[] request)
    {
        Assert.SkipUnless(Directory.Exists(Repository.PathOf("tests/node/node_modules")), "run \"npm ci\" in tests/node first");
        await using var server = await TestServer.StartAsync(plan);

        string[] args = [Repository.PathOf("tests/node/client.mjs"), $"{server.Server.GrpcEndPoint}", .. request];
        using var node = Process.Start(new ProcessStartInfo("node", args) { RedirectStandardOutput = true })!;
        return JsonNode.Parse(await node.StandardOutput.ReadToEndAsync(Eventually.Cancel))!;
    }
}
