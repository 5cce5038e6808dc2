using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing;

public sealed class PublicNetworkTests
{
    [Theory]
    [InlineData("topology-zoo")]
    [InlineData("sndlib")]
    [InlineData("topohub")]
    public void Every_network_imports_to_a_valid_model_and_its_formats_agree(string collection)
    {
        var files = Directory.GetFiles(Repository.Dataset($"data/{collection}"), "*", SearchOption.AllDirectories)
            .Where(path => !path.Contains("LICENSE") && !path.Contains("demandMatrix")).ToList();
        Assert.NotEmpty(files);
        var options = new ImportOptions { Capacity = new Speed(1000, HasUnit: false), Pairs = 300 };
        Assert.All(files.GroupBy(Path.GetFileNameWithoutExtension), network =>
        {
            var models = network.Select(path => Imports.Run(SourceFile.Open(path).Valid(), options).Valid().Model.Yaml());
            Assert.Empty(ModelFile.Read(Plans.Text(Assert.Single(models.Distinct()))).Faults);
        });
    }

    [Fact]
    public async Task Geant2009_goes_from_its_file_to_a_server_under_traffic_with_no_editing()
    {
        using var directory = new TempDirectory();
        var network = Repository.Dataset("data/topology-zoo/Geant2009.graphml");
        var model = directory["m.yaml"];
        var plan = directory["p.json"];

        Assert.Contains("Model: 104 pools", (await CommandRun.OfAsync("import", network, "-o", model)).Succeeded().Error);
        Assert.StartsWith($"# Made by: admission import {network}\n# Network: Geant2009.graphml (GraphML)", File.ReadAllText(model));
        (await CommandRun.OfAsync("plan", model, "-o", plan)).Succeeded();

        using var server = await ServerProcess.StartAsync("--plan", plan, "--data", directory["data"]);
        var drive = await CommandRun.OfAsync("drive", "--server", server.Caller.GrpcUrl, "--duration", "2s", "--speed", "5", "--json");
        Assert.True((long)drive.Json["admitted"]! > 0);
    }
}
