using System.Text.RegularExpressions;

namespace Hqvp.Cli.Tests.Manual;

/// <summary>
/// Types the README's and each guide's sh blocks into a shell in a fresh clone. The lines of a text block that follows
/// must be printed, where "..." stands for anything. A command that waits for Ctrl+C gets it at the end of the page.
/// </summary>
public sealed class GuideTests : IAsyncLifetime, IDisposable
{
    private const string RunFromSource = "dotnet run --project tools/Hqvp --";

    private readonly TempFolder _folder = new();
    private readonly List<(string Line, RunningCli Command)> _started = [];

    public static TheoryData<string> Guides =>
        ["README.md", .. ManualPage.All.Where(page => page.StartsWith("docs/guides/", StringComparison.Ordinal))];

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        foreach ((_, RunningCli command) in _started)
        {
            await command.DisposeAsync();
        }
    }

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Guides))]
    public Task Every_command_runs_as_typed_and_prints_what_the_page_shows(string guide) =>
        FollowAsync(guide, $"'{Terminal.Dotnet}' '{Terminal.Tool}'");

    [LongFact]
    public Task The_readme_builds_the_tool_as_typed() => FollowAsync("README.md", RunFromSource);

    private static string[] Lines(CodeSample block) => block.Text.Replace("\\\n", "")
        .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static string PatternOf(string shown) => string.Join(
        ".*", shown.Split("...").Select(part => Regex.Replace(Regex.Escape(part.Trim()), @"(\\ )+", " +")));

    private static bool WaitsForCtrlC(string line) => line.EndsWith("# until Ctrl+C", StringComparison.Ordinal)
        || (ServesTheMap(line) && !Regex.IsMatch(line, "--(once|areas|csv)"));

    private static bool ServesTheMap(string line) => Regex.IsMatch(line, "^hqvp (swarm|watch|replay|draw)");

    private async Task FollowAsync(string guide, string tool)
    {
        Skip.If(OperatingSystem.IsWindows(), "The commands are typed into sh.");
        string clone = await FreshClone.CreateAsync(_folder);
        IReadOnlyList<CodeSample> blocks = new ManualPage(guide).Samples;
        Assert.DoesNotContain(blocks, block => block.Language is "bash" or "shell" or "console");

        foreach ((int index, CodeSample block) in blocks.Index().Where(b => b.Item is { Language: "sh", IsRun: true }))
        {
            int first = _started.Count;
            foreach (string line in Lines(block).Where(line => line[0] != '#'))
            {
                await TypeAsync(line.Replace(RunFromSource, "hqvp"), clone, tool);
            }

            if (blocks.ElementAtOrDefault(index + 1) is { Language: "text", IsRun: true } shown)
            {
                await AssertPrintedAsync(shown, first);
            }
        }

        Assert.NotEmpty(_started);
        foreach ((string line, RunningCli command) in _started.Where(run => WaitsForCtrlC(run.Line)).Reverse())
        {
            command.Interrupt();
            CliResult result = await command.ExitAsync();
            Assert.True(result.ExitCode is 0 or 130 or 143, $"{line}\n{result}");
            Assert.DoesNotMatch("(?m)^error: |did not settle|was not reached", result.Error);
        }
    }

    private async Task TypeAsync(string line, string clone, string tool)
    {
        // The packages that a guide makes stay out of the user's cache.
        Dictionary<string, string> variables = new()
        {
            ["NUGET_PACKAGES"] = _folder.PathOf("packages"),
            ["NUGET_FALLBACK_PACKAGES"] = Checkout.Packages,
        };

        // With exec, the interrupt reaches the command and not only the shell.
        string typed = Regex.Replace(line, "^hqvp ", _ => $"{tool} ");
        RunningCli command = Terminal.Start(clone, ["sh", "-c", $"exec {typed}"], variables);
        _started.Add((line, command));
        if (!WaitsForCtrlC(line))
        {
            CliResult result = await command.ExitAsync();
            Assert.True(result.ExitCode == 0, $"{line}\n{result}");
        }
        else if (ServesTheMap(line))
        {
            await command.WaitForAsync(@"Ctrl\+C");
        }
    }

    private async Task AssertPrintedAsync(CodeSample shown, int first)
    {
        foreach (string pattern in Lines(shown).Select(PatternOf))
        {
            var block = _started[first..];
            if (!block.Any(run => Regex.IsMatch(run.Command.Output + run.Command.Error, pattern)))
            {
                // Only a command that still runs can print it yet; for any other, this fails with what it printed.
                await (_started.FindLast(run => WaitsForCtrlC(run.Line)).Command ?? block[^1].Command)
                    .WaitForAsync(pattern);
            }
        }
    }
}
