using System.Xml.Linq;

namespace AdmissionControl.Tests.Architecture;

public sealed class ProjectOrderTests
{
    private const string Prefix = "AdmissionControl.";

    /// <summary>The projects that each may refer to. Above all, the server never plans, and the client carries none of our code.</summary>
    private static readonly Dictionary<string, string[]> AllowedReferences = new()
    {
        ["Core"] = [],
        ["Bandits"] = [],
        ["Client"] = [],
        ["Storage"] = ["Core"],
        ["Formats"] = ["Core", "Bandits"],
        ["Planning"] = ["Core", "Bandits"],
        ["Server"] = ["Core", "Client", "Storage", "Formats"],
        ["Cli"] = ["Core", "Bandits", "Client", "Storage", "Formats", "Planning", "Server"],
    };

    [Fact]
    public void Every_project_has_a_place_in_the_order()
    {
        var projects = Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories).Select(ShortName);

        Assert.Equal(AllowedReferences.Keys.Order(), projects.Order());
    }

    [Fact]
    public void Each_project_refers_only_to_those_below_it()
    {
        var references = AllowedReferences.Keys
            .SelectMany(project => ReadItems(project, "ProjectReference").Select(path => (From: project, To: ShortName(path))))
            .ToList();

        Assert.Contains(("Server", "Storage"), references);
        Assert.All(references, reference => Assert.Contains(reference.To, AllowedReferences[reference.From]));
    }

    [Fact]
    public void The_decision_and_the_ledger_need_no_package()
    {
        Assert.Empty(ReadItems("Core", "PackageReference"));
        Assert.Empty(ReadItems("Core", "FrameworkReference"));
    }

    private static string ShortName(string projectPath)
    {
        var name = Path.GetFileNameWithoutExtension(projectPath.Replace('\\', '/'));
        return name[Prefix.Length..];
    }

    private static IEnumerable<string> ReadItems(string project, string itemName)
    {
        var file = XDocument.Load(Repository.PathOf($"src/{Prefix}{project}/{Prefix}{project}.csproj"));
        return file.Descendants(itemName).Select(item => item.Attribute("Include")!.Value);
    }
}
