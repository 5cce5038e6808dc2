using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace AdmissionControl.Tests.Docs;

/// <summary>A page of the manual, parsed as GitHub would.</summary>
internal sealed class MarkdownPage(string path)
{
    private static readonly MarkdownPipeline Pipeline =
        new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build();

    private readonly MarkdownDocument _document = Markdown.Parse(File.ReadAllText(path), Pipeline);

    /// <summary>The targets of its links and images.</summary>
    public IEnumerable<string> Links => _document.Descendants<LinkInline>().Select(link => link.Url ?? "");

    public IEnumerable<string?> Anchors => _document.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);

    public IEnumerable<FencedCodeBlock> CodeBlocks => _document.Descendants<FencedCodeBlock>();

    /// <returns>The full path of the file or directory that a relative link leads to.</returns>
    public string Resolve(string link)
    {
        var relativePath = link.Split('#')[0];
        if (relativePath.Length == 0)
        {
            return path;
        }

        return Path.GetFullPath(relativePath, Path.GetDirectoryName(path)!);
    }
}
