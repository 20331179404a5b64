using Hqvp.Cli.Map;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;

namespace Hqvp.Cli.Tests.Map;

/// <summary>What the map's commands do to a swarm, and what it saves of one.</summary>
public sealed class EditingTests
{
    [Fact]
    public async Task Whatever_metric_or_place_the_map_accepts_is_saved_as_a_scenario_that_opens()
    {
        Random random = new(24);
        ScriptedSwarm swarm = ScriptedSwarm.Of(Scenario.Paper());
        swarm.Obeys = true;
        List<string> refusals = [];
        for (int round = 0; round < 150; round++)
        {
            string id = $"n{random.Next(1, 25)}";
            (double along, double across) = (Magnitude(-10, 4), Magnitude(0, 4));
            MapCommand.SetNode set = round % 3 == 0
                ? new(id, At: new(Magnitude(0, 7), 0), Share: Magnitude(-20, 2))
                : new(id, P: new(along, 0, across));
            try
            {
                await set.RunAsync(swarm, default);
                Assert.Equal(24, ScenarioFile.Parse(SavedLayout.AsScenario(swarm.Snapshot, false).Text).Agents.Count);
            }
            catch (BadInputException refusal) when (refusal.Message.StartsWith("Nothing", StringComparison.Ordinal))
            {
                refusals.Add(refusal.Message);
            }
        }

        Assert.InRange(refusals.Count, 30, 130);
        Assert.Contains(refusals, refusal => refusal.Contains("lambda"));

        double Magnitude(int least, int most) => Math.Pow(10, least + (most - least) * random.NextDouble());
    }

    [Fact]
    public void A_layout_that_was_spoilt_from_elsewhere_is_not_saved()
    {
        ScriptedSwarm swarm = ScriptedSwarm.Of(Scenario.Paper());
        swarm.Change("n8", node => node with { Cell = node.Cell with { Agent = node.Cell.Agent.WithAxes(1, 9, 0) } });

        Assert.Contains(
            "lambda", Assert.Throws<BadInputException>(() => SavedLayout.AsScenario(swarm.Snapshot, false)).Message);
    }

    [Fact]
    public void A_saved_scenario_keeps_what_is_offline_and_what_only_the_file_knows()
    {
        Scenario file = ScenarioFile.Parse(
            """
            {"rooms": [{"name": "lab", "corners": [[0,0],[6,0],[6,4],[0,4]]},
                       {"name": "cold store", "corners": [[6,0],[9,0],[9,4],[6,4]]}],
             "agents": [
               {"id": "a", "x": 1, "y": 1, "range": 3, "every": 600, "sleep": true, "sensors": [{"type": "sht4x"}]},
               {"id": "b", "x": 6, "y": 2, "range": 3, "room": "cold store"},
               {"id": "c", "x": 4, "y": 3, "range": 3}],
             "backdrop": {"min": [0, 0], "max": [9, 4], "image": "data:image/png;base64,AAAA"}}
            """);
        ScriptedSwarm swarm = ScriptedSwarm.Of(file.Without("c"));
        swarm.Snapshot = swarm.Snapshot with { File = file, Missing = [file.Agents[2]] };
        swarm.Change("a", node => node with
        {
            IsOnline = false,
            Cell = node.Cell with { Agent = new("a", 1, 1, 0.11111111, 0, 0.11111111) { HasRange = true } },
        });

        SavedLayout saved = SavedLayout.AsScenario(swarm.Snapshot, allowNoAgents: false);

        Assert.Equal(ScenarioWriter.Render(file), saved.Text);
        Assert.EndsWith("not online: a, c.", saved.Notice);
        Assert.EndsWith("no cell: a, c.", SavedLayout.AsSvg(swarm.Snapshot, null).Notice);
    }

    [Fact]
    public void A_mean_that_still_counts_a_dead_node_is_not_complete()
    {
        NodeSnapshot node = new("a") { Readings = new Dictionary<string, Reading> { ["t"] = new(20, "", false) } };
        Dictionary<string, ReadingSummary> means = new() { ["t"] = new(21, 20, 22, "") { Nodes = 2 } };

        Assert.True(MeanView.Of(means, [node, node])[0].Complete);
        Assert.False(MeanView.Of(means, [node])[0].Complete);
    }

    [Fact]
    public async Task A_new_node_takes_no_balanced_gain_and_a_reset_restores_the_set_of_nodes()
    {
        Scenario file = new(
            Polygon.Rectangle(default, new(9, 3)), null, [new("n1", 1, 1), new("n2", 2, 2), new("n3", 8, 1, Mu: 0.5)]);
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await LiveSwarms.StartAsync(broker.Address, file);
        await swarm.AssertSolvesAsync(file);
        await swarm.SetGoalAsync("balance", default);
        await swarm.AssertComesToAsync(now => now.Find("n3").Cell.Agent.Mu != 0.5);
        await swarm.SetGoalAsync("none", default);

        string added = await swarm.AddNodeAsync(new(7, 2), default);
        Assert.Equal((0.5, 0.5), (swarm.ConfiguredGainOf("n3"), swarm.ConfiguredGainOf(added)));

        await swarm.SetNodeAsync("n1", new() { X = 1, Y = 2.5 }, default);
        await swarm.RemoveNodeAsync("n1", default);
        Assert.Null(swarm.Snapshot.Find("n1"));
        await swarm.RestoreNodeAsync("n1", default);
        await swarm.AssertComesToAsync(now => now.Find("n1").Cell?.Agent.Position == new Point(1, 2.5));

        await swarm.RemoveNodeAsync("n1", default);
        await swarm.SetPowerAsync("n2", on: false, default);
        await swarm.AssertComesToAsync(now => !now.Find("n2").IsOnline);
        await swarm.ResetAsync(default);
        await swarm.AssertSolvesAsync(file);
        Assert.Null(swarm.Snapshot.Find(added));
    }
}
