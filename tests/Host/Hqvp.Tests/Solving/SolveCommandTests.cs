using System.Text.Json;
using System.Xml.Linq;

namespace Hqvp.Cli.Tests.Solving;

public sealed class SolveCommandTests : IDisposable
{
    private const string Table = "id,x,y\nleft,-1,0\nright,3,0\ntwin,3,0\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Json_is_alone_on_standard_output_and_the_files_are_written()
    {
        CliResult result = await Cli.RunAsync(
            "solve", _folder.Write("in.csv", Table), "--workspace", "-4,-1,4,1", "--json", "--agent", "left",
            "--svg", _folder.Write("out.svg", "old"), "--csv", _folder.PathOf("out.csv"),
            "--geojson", _folder.PathOf("out.geojson"));

        Assert.Equal(
            """{"cells":[""" +
            """{"id":"left","x":-1,"y":0,"mu":0,"area":10,"centroid":[-1.5,0],"pieces":1,"neighbors":["right"]""" +
            ""","commRadius":null,"weight":0.625},""" +
            """{"id":"right","x":3,"y":0,"mu":0,"area":6,"centroid":[2.5,0],"pieces":1,"neighbors":["left"]""" +
            ""","commRadius":null,"weight":0.375},""" +
            """{"id":"twin","x":3,"y":0,"mu":0,"area":0,"centroid":null,"pieces":0,"neighbors":[]""" +
            ""","commRadius":null,"weight":0}],"uncovered":0}""",
            JsonSerializer.Serialize(result.Json));
        Assert.StartsWith("warning: twin has the same position", result.Error);
        Assert.Contains("cell of left", XDocument.Load(_folder.PathOf("out.svg")).Root.Value);
        Assert.Equal(4, File.ReadAllLines(_folder.PathOf("out.csv")).Length);
        Assert.Contains("FeatureCollection", File.ReadAllText(_folder.PathOf("out.geojson")));
        Assert.Equal(4, Directory.GetFiles(_folder.Path).Length);
    }

    [Fact]
    public async Task A_piped_table_has_one_plain_line_to_a_cell()
    {
        CliResult result = await Cli.RunAsync("solve", _folder.Write("in.csv", Table), "--workspace=-4,-1,4,1");
        Assert.Equal(
            """
            id          x      y    area  weight  centroid x  centroid y  pieces  neighbours
            left   -1.000  0.000  10.000  0.6250      -1.500       0.000       1  right
            right   3.000  0.000   6.000  0.3750       2.500       0.000       1  left
            twin    3.000  0.000   0.000  0.0000           -           -       0

            3 cells (1 empty), area 16.000 of 16.000.

            """,
            result.Output,
            ignoreLineEndingDifferences: true);
    }

    [Fact]
    public async Task The_table_says_in_words_that_a_cell_ends_at_its_range()
    {
        CliResult result =
            await Cli.RunAsync("solve", _folder.Write("in.csv", Table), "--workspace=-4,-1,4,1", "--range", "2.5");
        Assert.Matches(@"left .*  \(uncovered\) right|left .*  right \(uncovered\)", result.Output);
    }

    [Theory]
    [InlineData("solve", "hqvp solve --help")]
    [InlineData("slove FILE", "slove")]
    [InlineData("solve --jsno", "'--jsno'")]
    [InlineData("solve missing.json", "missing.json: no such file")]
    [InlineData("solve mqtt://me:secret@bench", "mqtt://***@bench: no such file")]
    [InlineData("solve FILE --workspace 0,0,4", "X0,Y0,X1,Y1")]
    [InlineData("solve FILE --agent left", "needs --svg")]
    [InlineData("solve FILE --svg FILE.svg --agent nobody", "no agent has the id \"nobody\"")]
    [InlineData("solve FILE --svg FILE.d/out.svg", "its folder does not exist")]
    [InlineData("solve FILE --csv FILE", "it is the input file")]
    public async Task Bad_usage_exits_with_2_and_touches_nothing(string line, string cause)
    {
        string input = _folder.Write("in.csv", Table);
        CliResult result = await Cli.RunAsync([.. line.Split(' ').Select(word => word.Replace("FILE", input))]);
        result.AssertRefused(cause);
        Assert.Equal(("", Table), (result.Output, File.ReadAllText(input)));
        Assert.Single(Directory.GetFileSystemEntries(_folder.Path));
    }

    [SkippableFact]
    public async Task A_full_disk_fails_the_run_after_the_cells_are_printed()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Only Linux has /dev/full.");
        CliResult result = await Cli.RunAsync("solve", Cli.Vector("two-agents"), "--svg", "/dev/full");
        Assert.Equal(1, result.ExitCode);
        Assert.StartsWith("error: cannot write /dev/full", result.Error);
        Assert.Contains("2 cells", result.Output);
    }

    [SkippableFact]
    public async Task An_interrupted_solve_ends_quietly_and_writes_nothing()
    {
        IEnumerable<string> rows =
            RandomScenario.Of(1, 20_000).Agents.Select(agent => $"{agent.Id},{agent.X},{agent.Y}");
        string input = _folder.Write("in.csv", string.Join('\n', rows.Prepend("id,x,y")));
        await using RunningCli running = Cli.Start("solve", input, "--svg", _folder.PathOf("out.svg"));
        await running.WaitForAsync("bounding box");
        running.Interrupt();
        CliResult result = await running.ExitAsync();
        Assert.Equal((130, ""), (result.ExitCode, result.Output));
        Assert.DoesNotContain("error", result.Error);
        Assert.Single(Directory.GetFiles(_folder.Path));
    }
}
