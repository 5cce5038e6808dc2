using System.Text.RegularExpressions;

namespace AdmissionControl.Tests.Docs;

public sealed partial class LinkTests
{
    /// <summary>The tests call no other host, so a link to another site must be checked by hand and then listed here.</summary>
    private static readonly string[] ExternalLinks = ["https://dotnet.microsoft.com/download"];

    private static readonly string[] ManualPages = Directory.GetFiles(FullPathOf("docs"), "*.md", SearchOption.AllDirectories);

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var pages = ManualPages.Concat(Directory.GetFiles(FullPathOf("."), "*.md"));

        var broken = pages.SelectMany(page => FindBrokenLinks(page).Select(link => $"{page}: {link}")).ToList();

        Assert.True(broken.Count == 0, string.Join('\n', broken));
    }

    [Fact]
    public void A_broken_link_is_found()
    {
        using var directory = new TempDirectory();
        directory.Write("other.md", "# The `other` page: why?");
        var page = directory.Write("page.md", """
            # Top

            [good](other.md#the-other-page-why), [good](#top), [bad](other.md#top), [bad](#bottom), [bad](https://example.com)

            | Table |
            | --- |
            | ![bad](gone.svg) |
            """);

        Assert.Equal(["other.md#top", "#bottom", "https://example.com", "gone.svg"], FindBrokenLinks(page));
    }

    [Fact]
    public void The_index_lists_every_page()
    {
        var indexPath = FullPathOf("docs/README.md");
        var index = new MarkdownPage(indexPath);

        var listed = index.Links.Select(index.Resolve).Append(indexPath);

        Assert.Empty(ManualPages.Except(listed));
    }

    [Theory]
    [InlineData("src")]
    [InlineData("tests")]
    [InlineData("helm")]
    [InlineData(".ci")]
    public void Every_page_that_a_comment_or_message_names_exists(string directory)
    {
        var files = Directory.GetFiles(FullPathOf(directory), "*", SearchOption.AllDirectories).Where(path => !Generated().IsMatch(path));

        var named = files.SelectMany(file => PageName().Matches(File.ReadAllText(file))).Select(match => match.Value).ToList();

        Assert.NotEmpty(named);
        Assert.All(named, page => Assert.Contains(FullPathOf(page), ManualPages));
    }

    private static string FullPathOf(string relativePath) => Path.GetFullPath(Repository.PathOf(relativePath));

    private static IEnumerable<string> FindBrokenLinks(string path)
    {
        var page = new MarkdownPage(path);
        return page.Links.Where(link => !Resolves(page, link));
    }

    private static bool Resolves(MarkdownPage page, string link)
    {
        if (link.Contains("://", StringComparison.Ordinal))
        {
            return ExternalLinks.Contains(link);
        }

        var target = page.Resolve(link);
        if (link.Split('#') is [_, var anchor])
        {
            return File.Exists(target) && new MarkdownPage(target).Anchors.Contains(anchor);
        }

        return Path.Exists(target);
    }

    [GeneratedRegex(@"[/\\](bin|obj|node_modules|TestResults)[/\\]")]
    private static partial Regex Generated();

    [GeneratedRegex(@"\bdocs/[\w/-]+\.md\b")]
    private static partial Regex PageName();
}
