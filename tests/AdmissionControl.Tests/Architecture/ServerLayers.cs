using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdmissionControl.Tests.Architecture;

/// <summary>
/// Checks the server's source against the order of its folders. It reads the source and not the assembly for two reasons: the
/// released public types keep the root namespace whichever folder they are in, and the use of a constant leaves no trace in the assembly.
/// </summary>
internal static class ServerLayers
{
    /// <summary>The folders, from top to bottom. Code may use its own folder and those after it.</summary>
    public static readonly string[] Order =
    [
        "Hosting",
        "Api/Grpc",
        "Api/Http",
        "Api/Monitoring",
        "Api/Handlers",
        "Api/Operations",
        "Api/Wire",
        "Domains",
        "Cluster",
        "HotSwap",
        "Durability",
        "Plans",
        "Overload",
        "Security",
        "Errors",
        "Telemetry",
        "Configuration",
    ];

    private const string ProjectName = "AdmissionControl.Server";

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>The server's source, compiled against the same libraries as the server itself.</summary>
    public static CSharpCompilation Compilation { get; } = Compile();

    /// <returns>One line for each place in the file that breaks a rule.</returns>
    public static List<string> FindViolations(CSharpCompilation compilation, SyntaxTree file)
    {
        var folder = FolderOf(file);
        if (!Order.Contains(folder))
        {
            return [$"{file.FilePath}: its folder has no place in the order"];
        }

        var model = compilation.GetSemanticModel(file);
        List<string> violations = [];
        foreach (var node in file.GetRoot().DescendantNodes())
        {
            var problem = node switch
            {
                BaseTypeDeclarationSyntax declaration => CheckNamespace(model.GetDeclaredSymbol(declaration)!, folder),
                SimpleNameSyntax name => CheckUse(name, model, folder),
                _ => null,
            };
            if (problem is not null)
            {
                violations.Add($"{SourceFiles.Locate(node)}: {problem}");
            }
        }

        return violations;
    }

    public static string FolderOf(SyntaxTree file) => string.Join('/', file.FilePath.Split('/').SkipLast(1));

    private static string? CheckNamespace(INamedTypeSymbol type, string folder)
    {
        var isPublic = type.DeclaredAccessibility == Accessibility.Public;
        var expected = $"{ProjectName}.{folder.Replace('/', '.')}";
        if (isPublic || type.ContainingType is not null || type.ContainingNamespace.ToDisplayString() == expected)
        {
            return null;
        }

        return $"{type.Name} belongs in the namespace {expected}";
    }

    private static string? CheckUse(SimpleNameSyntax name, SemanticModel model, string folder)
    {
        var symbol = model.GetSymbolInfo(name).Symbol;
        if (symbol is null or INamespaceSymbol)
        {
            return null;
        }

        if (folder != "Hosting" && RevealsTheStore(symbol, name))
        {
            return $"only Hosting may know which store is in use, but this uses {symbol.Name}";
        }

        var declaringFile = symbol.Locations.FirstOrDefault()?.SourceTree;
        if (declaringFile is null)
        {
            return null;
        }

        var usedFolder = FolderOf(declaringFile);
        if (Array.IndexOf(Order, usedFolder) < Array.IndexOf(Order, folder))
        {
            return $"{folder} may not use {symbol.Name}, which is above it in {usedFolder}";
        }

        return null;
    }

    private static bool RevealsTheStore(ISymbol symbol, SimpleNameSyntax name)
    {
        if (symbol is IPropertySymbol { Name: "Storage", ContainingType.Name: "ServerOptions" })
        {
            return true;
        }

        if (symbol is not INamedTypeSymbol { ContainingAssembly.Name: "AdmissionControl.Storage" } type)
        {
            return false;
        }

        var isOneStore = type.Name.StartsWith("Etcd", StringComparison.Ordinal) || type.Name.StartsWith("Sqlite", StringComparison.Ordinal);
        var enclosingSyntax = name.Ancestors().First(node => node is not TypeSyntax);
        var isTypeTest = enclosingSyntax is BinaryExpressionSyntax or PatternSyntax or CastExpressionSyntax;
        return isOneStore || (type.TypeKind == TypeKind.Interface && isTypeTest);
    }

    private static CSharpCompilation Compile()
    {
        // The compilation has the server's name, so that it may use the internals that other projects share with the server.
        var assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);
        var libraries = assemblies
            .Where(path => Path.GetFileNameWithoutExtension(path) is not (ProjectName or "admission" or "AdmissionControl.Tests"))
            .Select(path => MetadataReference.CreateFromFile(path));

        var files = SourceFiles.Parse($"src/{ProjectName}");
        files.Add(SourceFiles.ParseText("Configuration/ImplicitUsings.cs", ImplicitUsings));
        return CSharpCompilation.Create(ProjectName, files, libraries, new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary));
    }
}
