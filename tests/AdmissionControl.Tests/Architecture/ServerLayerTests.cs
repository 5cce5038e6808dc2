using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AdmissionControl.Tests.Architecture;

public sealed class ServerLayerTests
{
    private static CSharpCompilation Server => ServerLayers.Compilation;

    [Fact]
    public void Each_folder_has_its_namespace_and_uses_only_those_below_it()
    {
        var violations = Server.SyntaxTrees.SelectMany(file => ServerLayers.FindViolations(Server, file)).ToList();

        Assert.True(violations.Count == 0, $"See docs/architecture.md.\n{string.Join('\n', violations)}");
    }

    /// <summary>A name that could not be resolved would pass the check unseen.</summary>
    [Fact]
    public void The_checker_resolves_every_name_but_those_that_source_generators_add()
    {
        var errors = Server.GetDiagnostics(Eventually.Cancel).Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        var filesWithErrors = errors.Select(error => error.Location.SourceTree!).Distinct();

        Assert.All(filesWithErrors, file => Assert.Matches(@"\[(LoggerMessage|JsonSerializable)\(", file.ToString()));
    }

    [Theory]
    [InlineData("Durability", "object M(Domains.Domain domain) => 0;", "Durability may not use Domain, which is above it in Domains")]
    [InlineData("Plans", "long M() => Api.Grpc.GrpcApi.MaxPlanMessageBytes;", "Plans may not use MaxPlanMessageBytes")]
    [InlineData("Domains", "object M(AdmissionServer server) => 0;", "Domains may not use AdmissionServer, which is above it in Hosting")]
    [InlineData("Cluster", "object M(Storage.EtcdStore store) => 0;", "only Hosting may know which store is in use")]
    [InlineData("Security", "object M(ServerOptions options) => options.Storage;", "only Hosting may know which store is in use")]
    [InlineData("Durability", "bool M(object store) => store is Storage.ISharedJournalStore;", "only Hosting may know which store")]
    [InlineData("Misc", "", "its folder has no place in the order")]
    public void A_deliberate_violation_is_found(string folder, string member, string expected)
    {
        var violations = Check($"{folder}/Intruder.cs", $"namespace AdmissionControl.Server.{folder}; class Intruder {{ {member} }}");

        Assert.Contains(violations, violation => violation.Contains(expected, StringComparison.Ordinal));
    }

    [Fact]
    public void A_type_in_the_wrong_namespace_is_found()
    {
        var violations = Check("Plans/Intruder.cs", "namespace AdmissionControl.Server; class Intruder;");

        Assert.Equal(["Plans/Intruder.cs:1: Intruder belongs in the namespace AdmissionControl.Server.Plans"], violations);
    }

    [Fact]
    public void The_manual_lists_the_folders_in_this_order()
    {
        var lines = File.ReadAllLines(Repository.PathOf("docs/architecture.md"));
        var firstCells = lines.Where(line => line.StartsWith("| `", StringComparison.Ordinal)).Select(line => line.Split('`')[1]);
        var folders = Server.SyntaxTrees.Select(ServerLayers.FolderOf).ToHashSet();

        Assert.Equal(ServerLayers.Order, firstCells.Where(folders.Contains));
    }

    private static List<string> Check(string path, string text)
    {
        var file = SourceFiles.ParseText(path, text);
        return ServerLayers.FindViolations(Server.AddSyntaxTrees(file), file);
    }
}
