using System.Text.Json;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>The real set, check, forget and event, on a swarm whose file is in map coordinates.</summary>
public sealed class OperatorCommandTests : IAsyncLifetime
{
    private const string Patient = " --timeout 120";

    private static readonly Scenario Field = Vector("map-coordinates");

    private EmbeddedBroker _broker;
    private LiveSwarm _swarm;

    public async Task InitializeAsync()
    {
        _broker = await EmbeddedBroker.StartAsync();
        _swarm = await StartAsync(_broker.Address, Field);
        await _swarm.AssertSolvesAsync(Field);
    }

    public async Task DisposeAsync()
    {
        await _swarm.DisposeAsync();
        await _broker.DisposeAsync();
    }

    [Fact]
    public async Task Set_changes_a_node_in_the_files_coordinates_and_shows_its_answer()
    {
        Assert.Equal(
            "n1 is at (612350.125, 4987655.5) with p = [3, 0, 8], mu = -0.5, share = 2.",
            await SucceedAsync("set n1 --at 612350.125,4987655.5 --axes 8,3,90 --mu -0.5 --share 2"));
        Agent changed = new("n1", 612350.125, 4987655.5, 3, 0, 8, -0.5);
        await _swarm.AssertSolvesAsync(Field with { Agents = [changed, .. Field.Agents.Skip(1)] });
    }

    [Fact]
    public async Task Set_tells_a_refusal_from_silence_and_from_an_unknown_or_offline_node()
    {
        await PublishAsync(_broker.Address, Ghost());
        await _swarm.SetPowerAsync("n2", on: false, default);
        await _swarm.AssertComesToAsync(now => !now.Find("n2").IsOnline);

        (await RunAsync("set n1 --at 1e14,0" + Patient)).AssertFailed("n1 refused: ");
        (await RunAsync("set ghost --mu 1 --timeout 0.5")).AssertFailed("ghost did not answer in 0.5 s");
        (await RunAsync("set n2 --mu 1")).AssertFailed("n2 is offline");
        (await RunAsync("set n99 --mu 1")).AssertRefused("no node \"n99\"", "n12");
    }

    [Fact]
    public async Task Set_changes_the_swarms_settings_and_keeps_those_it_is_not_given()
    {
        (await RunAsync("set --reference mean --lambda 100")).AssertRefused("below the least eigenvalue");
        await SucceedAsync("set --reference 612345,4987650 --lambda 0.25");
        string answer = await SucceedAsync("set --workspace 612330,4987640,612360,4987670");

        Assert.Contains("at (612345, 4987650), lambda 0.25", answer);
        Assert.Contains("heartbeat  600 s", answer);
        Assert.Contains("In use on 12 nodes", answer);
        await _swarm.AssertSolvesAsync(new Scenario(
            WorkspaceRules.ParseRectangle("612330,4987640,612360,4987670"),
            new Reference(new Point(612345, 4987650), 0.25, null),
            Field.Agents));
    }

    [Fact]
    public async Task Check_names_a_dead_node_until_it_is_forgotten_or_for_as_long_as_the_file_expects_it()
    {
        Assert.EndsWith("12 of 12 nodes certified and right.", await SucceedAsync("check"));
        (await RunAsync("forget n2")).AssertFailed("Still running: n2");

        await _swarm.SetPowerAsync("n2", on: false, default);
        await _swarm.AssertSolvesAsync(Field.Without("n2"));
        (await RunAsync("check")).AssertFailed("missing: n2.");

        Assert.Matches(@"^n2: cleared \d+ retained topics$", await SucceedAsync("forget n2"));
        Assert.Empty(await ReadRetainedAsync(_broker.Address, "hqvp/v1/+/node/n2/#"));
        Assert.EndsWith("11 of 11 nodes certified and right.", await SucceedAsync("check"));
        (await RunAsync("forget n2")).AssertFailed("retains nothing of n2");

        CliResult expecting = await RunAsync("check --json", Cli.Vector("map-coordinates"));
        JsonElement report = JsonSerializer.Deserialize<JsonElement>(expecting.Output);
        expecting.AssertFailed("missing: n2.");
        Assert.False(report.GetProperty("ok").GetBoolean());
        Assert.Equal("missing", report.GetProperty("nodes")[1].GetProperty("verdict").GetString());
    }

    [Fact]
    public async Task Check_blames_only_a_stale_status_however_short_its_timeout()
    {
        await PublishAsync(_broker.Address, Ghost());
        CliResult result = await RunAsync("check --timeout 0.01");
        result.AssertFailed("The check failed; missing: ghost.");
        Assert.Matches("ghost +missing +it is silent", result.Output);
    }

    [Fact]
    public async Task Event_shows_the_one_node_that_claims_the_point()
    {
        Point at = new(612345.5, 4987655.25);
        Assert.Equal(
            $"{Field.Agents.MinBy(agent => agent.Cost(at)).Id} claims the event Küche at (612345.5, 4987655.25).",
            await SucceedAsync($"event {at.X} {at.Y} --id Küche"));
    }

    [Fact]
    public async Task Event_says_why_nobody_claims_a_point_outside_the_workspace()
    {
        Assert.Equal(
            "No node claims the event e1 at (-1.5, 2): it is outside the workspace.",
            await SucceedAsync("event -1.5 2 --id e1"));
        await _swarm.AssertComesToAsync(now => now.Events is [{ Id: "e1", At.X: -1.5 }]);
    }

    [Fact]
    public async Task Event_names_the_swarms_that_there_are_when_given_another() =>
        (await RunAsync("event 1 2 --swarm benhc")).AssertFailed("no node of the swarm \"benhc\"", "--swarm: default");

    [Fact]
    public async Task Settings_that_cannot_be_read_are_not_called_absent()
    {
        await PublishAsync(_broker.Address, new Message("hqvp/v1/a/settings", "{}"u8.ToArray(), Retain: true));
        (await RunAsync("set --swarm a")).AssertFailed("cannot be read: their 2 bytes are no settings message");

        await PublishAsync(_broker.Address, new Message("hqvp/v1/a/settings", [9, 0, 0, 0, 0], Retain: true));
        (await RunAsync("set --swarm a")).AssertFailed("version 9, which needs a newer hqvp");
    }

    private static Message Ghost() => Status("ghost", "certified");

    private Task<CliResult> RunAsync(string line, params string[] more) =>
        Cli.RunAsync([.. line.Split(' '), .. more, "--broker", $"{_broker.Address}"]);

    private async Task<string> SucceedAsync(string line)
    {
        CliResult result = await RunAsync(line.StartsWith("forget", StringComparison.Ordinal) ? line : line + Patient);
        Assert.True(result.ExitCode == 0, result.ToString());
        return result.Output.Trim();
    }
}
