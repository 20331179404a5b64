using Hqvp.Cli.Checking;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>The check, beside nodes that are dead or that publish less than the firmware does.</summary>
public class BlameTests
{
    private static readonly Scenario Paper = Scenario.Paper();

    [Fact]
    public async Task A_least_peer_passes_leaves_its_neighbours_right_and_is_given_its_cell()
    {
        Scenario scenario = Vector("fixed-station");
        Agent peer = scenario.Agents.MaxBy(agent => (agent.LeastEigenvalue, agent.Mu));
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(broker.Address, scenario.Without(peer.Id));
        await using LeastPeer running = new(broker.Address, peer, swarm.Client.RequireSettings());
        await swarm.AssertComesToAsync(now => now.Find(peer.Id)?.IsLeastPeer == true);

        CliResult check = await Cli.RunAsync("check", "--broker", $"{broker.Address}", "--timeout", "120");

        Assert.True(check is { ExitCode: 0, Error: "" }, check.ToString());
        Assert.Matches($"{peer.Id} +ok +a least peer", check.Output);
        CellResult solved = SwarmSolver.Solve(scenario).Cells.Single(cell => cell.Agent.Id == peer.Id);
        CellResult drawn = swarm.Snapshot.Find(peer.Id).Cell;
        Assert.Equal(solved.Area, drawn.Area, 1e-4 * solved.Area);
        Assert.NotEmpty(drawn.Rings);
    }

    [Fact]
    public async Task A_least_peer_is_wrong_if_it_keeps_its_low_gain_to_itself_or_has_other_settings()
    {
        SwarmView view = await PublishedSwarm.ViewAsync();
        Agent far = new("peer", 3.9, 3.9, 1e6, 0, 1e6, Mu: -1e-3);
        view.Receive(Status(far.Id, "certified") with { Retain = false });

        view.Receive(LeastPeer.Record(far, view.Settings) with { Retain = false });
        Assert.Contains("least eigenvalue or gain", FindingOf(far.Id, view).Detail);

        view.Receive(LeastPeer.Record(far, view.Settings with { StepSize = 1 }, 2) with { Retain = false });
        Assert.Contains("does not use the swarm's settings", FindingOf(far.Id, view).Detail);
    }

    [Fact]
    public async Task The_mean_may_leave_out_a_least_peer()
    {
        SwarmView view = await PublishedSwarm.ViewAsync();
        view.Receive(Status("peer", "online") with { Retain = false });
        view.Receive(LeastPeer.Record(new("peer", 3.9, 3.9, 9, 0, 9, Mu: 1e4), view.Settings) with { Retain = false });

        Assert.All(SwarmCheck.Run(view.Snapshot, null), finding => Assert.Equal(Finding.Ok, finding.Verdict));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_dead_node_that_its_peers_still_count_is_the_only_one_blamed(bool expected)
    {
        SwarmView view = new(new SwarmTopics(Swarm), "mqtt://test", TimeProvider.System);
        foreach (Message message in await PublishedSwarm.Messages)
        {
            view.Receive(message with { Retain = message.Topic.Contains("/n8/", StringComparison.Ordinal) });
        }

        IEnumerable<string> ids = (expected ? Paper : Paper.Without("n8")).Agents.Select(agent => agent.Id);
        Finding fault = Assert.Single(SwarmCheck.Run(view.Snapshot, ids), node => node.Verdict != Finding.Ok);
        Assert.Equal(("n8", "missing"), (fault.Id, fault.Verdict));
    }

    private static Finding FindingOf(string id, SwarmView view) =>
        SwarmCheck.Run(view.Snapshot, null).Single(finding => finding.Id == id && finding.Verdict == Finding.Wrong);
}
