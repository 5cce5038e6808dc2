using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Importing;

public sealed class PublicNetworkTests
{
    [Theory]
    [InlineData("topology-zoo")]
    [InlineData("sndlib")]
    [InlineData("topohub")]
    public void Every_network_imports_to_a_valid_model_and_its_formats_agree(string collection)
    {
        var files = ListNetworks(collection);
        var options = new ImportOptions { Capacity = new Speed(1000, HasUnit: false), Pairs = 300 };
        Assert.All(files.GroupBy(Path.GetFileNameWithoutExtension), network =>
        {
            var models = network.Select(path => Imports.Run(SourceFile.Open(path).Valid(), options).Valid().Model.Yaml());
            Assert.Empty(ModelFile.Read(Plans.Text(Assert.Single(models.Distinct()))).Faults);
        });
    }

    [Theory]
    [InlineData("topology-zoo")]
    [InlineData("sndlib")]
    [InlineData("topohub")]
    public async Task Every_network_imports_as_a_graph_that_passes_check_and_its_formats_agree(string collection)
    {
        using var directory = new TempDirectory();
        foreach (var network in ListNetworks(collection).GroupBy(Path.GetFileNameWithoutExtension))
        {
            HashSet<string> models = [];
            foreach (var path in network)
            {
                var text = await ImportGraphAndCheckAsync(directory["model.yaml"], path, "--capacity", "1G");
                models.Add(text[text.IndexOf("\nversion: 2", StringComparison.Ordinal)..]);
            }

            Assert.True(models.Count == 1, $"the formats of {network.Key} give different models");
        }
    }

    [Fact]
    public async Task Every_measured_matrix_imports_as_the_demands_of_a_graph()
    {
        using var directory = new TempDirectory();
        var network = Repository.Dataset("data/sndlib/native/abilene.txt");
        foreach (var matrix in Directory.GetFiles(Repository.Dataset("data/sndlib/abilene-2004-03-01")))
        {
            await ImportGraphAndCheckAsync(directory["model.yaml"], network, "--demands", matrix);
        }
    }

    /// <summary>An independent program scaled these models to 0.9 times the most that any routing could carry.</summary>
    [Theory]
    [InlineData("abilene")]
    [InlineData("geant")]
    [InlineData("germany50")]
    [InlineData("nobel-us")]
    [InlineData("polska")]
    public void The_load_over_all_paths_agrees_with_the_reference_models(string name)
    {
        var model = ModelFile.Read(SourceFile.Open(Repository.Dataset($"models/graphs/{name}-flat.yaml")).Valid()).Valid();
        var (lower, upper) = ConcurrentFlow.FindLoad(model, CancellationToken.None);
        Assert.Equal(0.9, lower, tolerance: 0.0005);
        Assert.Equal(0.9, upper, tolerance: 0.0005);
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

    private static List<string> ListNetworks(string collection)
    {
        var files = Directory.GetFiles(Repository.Dataset($"data/{collection}"), "*", SearchOption.AllDirectories)
            .Where(path => !path.Contains("LICENSE") && !path.Contains("demandMatrix")).ToList();
        Assert.NotEmpty(files);
        return files;
    }

    /// <summary>Asserts that the load was measured in full and that the model has no fault. Returns the model's text.</summary>
    private static async Task<string> ImportGraphAndCheckAsync(string model, params string[] arguments)
    {
        var import = await CommandRun.OfAsync(["import", "--graph", "-o", model, .. arguments]);
        Assert.DoesNotContain("Stopped measuring", import.Succeeded().Error);

        var check = await CommandRun.OfAsync("check", model);
        Assert.DoesNotContain("warning", check.Succeeded().Error);
        return File.ReadAllText(model);
    }
}
