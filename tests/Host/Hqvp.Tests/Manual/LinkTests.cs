using System.Text.RegularExpressions;

namespace Hqvp.Cli.Tests.Manual;

public sealed class LinkTests
{
    public static TheoryData<string> Pages => [.. ManualPage.All];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file_and_a_heading(string page) =>
        Assert.Equal("", string.Join(' ', LocalLinks(page).Where(link => !Exists(TargetOf(page, link), link))));

    [Fact]
    public void Every_page_and_picture_of_the_manual_is_linked()
    {
        HashSet<string> linked =
            [.. ManualPage.All.SelectMany(page => LocalLinks(page).Select(link => TargetOf(page, link)))];

        Assert.Empty(Directory.GetFiles(Checkout.PathOf("docs"), "*", SearchOption.AllDirectories).Except(linked));
    }

    [SkippableFact]
    public async Task Every_page_that_a_message_or_comment_names_exists()
    {
        Skip.IfNot(Path.Exists(Checkout.PathOf(".git")), "These sources are not a git checkout.");
        CliResult named = await Terminal.RunAsync(Checkout.Root, ["git", "grep", "-IhoE", @"docs/[a-z/-]+\.md"]);
        string[] pages = named.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

        Assert.NotEmpty(pages);
        Assert.Empty(pages.Except(ManualPage.All));
    }

    private static IEnumerable<string> LocalLinks(string page) =>
        new ManualPage(page).Links.Where(link => !Regex.IsMatch(link, "^https?://"));

    private static string TargetOf(string page, string link) => link.Split('#')[0] is { Length: > 0 } file
        ? Checkout.PathOf(Path.Join(Path.GetDirectoryName(page), file))
        : Checkout.PathOf(page);

    private static bool Exists(string target, string link) => Path.Exists(target)
        && (link.Split('#') is not [_, var anchor] || new ManualPage(target).Anchors.Contains(anchor));
}
