using System.Text.RegularExpressions;
using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace Hqvp.Tests.Support;

/// <param name="IsRun">False if the comment <c>&lt;!-- not run: REASON --&gt;</c> stands before the block.</param>
internal sealed record CodeSample(string Language, string Text, int Line, bool IsRun);

/// <summary>A Markdown file of the checkout, as GitHub shows it.</summary>
internal sealed class ManualPage(string path)
{
    private static readonly MarkdownPipeline GitHub =
        new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build();

    private readonly MarkdownDocument _page = Markdown.Parse(File.ReadAllText(Checkout.PathOf(path)), GitHub);

    /// <summary>The paths of all pages, from the checkout's root.</summary>
    public static IEnumerable<string> All =>
        Directory.EnumerateFiles(Checkout.Root, "*.md", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Checkout.Root, file).Replace('\\', '/'))
            .Where(file => !Regex.IsMatch(file, "(^|/)(bin|obj|artifacts|packages|node_modules)/"))
            .Order();

    public IEnumerable<string> Anchors =>
        _page.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);

    public IEnumerable<string> Links =>
    [
        .. _page.Descendants<LinkInline>().Select(link => link.Url),
        .. _page.Descendants<HtmlBlock>().Select(html => html.Lines.ToString())
            .Concat(_page.Descendants<HtmlInline>().Select(html => html.Tag))
            .SelectMany(html => Regex.Matches(html, "src=\"([^\"]+)\"")).Select(source => source.Groups[1].Value),
    ];

    public IReadOnlyList<CodeSample> Samples =>
    [
        .. _page.Descendants<FencedCodeBlock>().Select(block => new CodeSample(
            block.Info, block.Lines.ToString(), block.Line + 1, !IsMarkedAsNotRun(block))),
    ];

    private static bool IsMarkedAsNotRun(Block block) =>
        block.Parent.TakeWhile(other => other != block).LastOrDefault() is HtmlBlock comment
        && comment.Lines.ToString().Contains("not run:");
}
