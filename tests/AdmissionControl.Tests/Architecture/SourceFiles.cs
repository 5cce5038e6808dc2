using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AdmissionControl.Tests.Architecture;

/// <summary>Parses the repository's own C# files.</summary>
internal static class SourceFiles
{
    /// <returns>The files under a directory, without build output. Each tree's path is relative to that directory.</returns>
    public static List<SyntaxTree> Parse(string directory)
    {
        var root = Repository.PathOf(directory);
        List<SyntaxTree> trees = [];
        foreach (var path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            var relativePath = Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/');
            var isBuildOutput = relativePath.Split('/').Any(folder => folder is "bin" or "obj");
            if (!isBuildOutput)
            {
                trees.Add(ParseText(relativePath, File.ReadAllText(path)));
            }
        }

        Assert.NotEmpty(trees);
        return trees;
    }

    public static SyntaxTree ParseText(string path, string text) => CSharpSyntaxTree.ParseText(text, path: path);

    /// <returns>The file and line of a node, for a message.</returns>
    public static string Locate(SyntaxNode node)
    {
        var line = node.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
        return $"{node.SyntaxTree.FilePath}:{line}";
    }
}
