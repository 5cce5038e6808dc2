using System.Text.Json.Nodes;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>The files that .ci/write-fixtures had each release write.</summary>
internal static class ReleaseFixtures
{
    public static TheoryData<string> Versions =>
        [.. Directory.GetDirectories(Repository.Fixture("releases")).Select(directory => Path.GetFileName(directory))];

    public static string PathOf(string version, string name) => Repository.Fixture($"releases/{version}/{name}");

    public static JsonNode ReadJson(string version, string name) => JsonNode.Parse(File.ReadAllText(PathOf(version, name)))!;
}
