using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// Works out what nodes leave out, so that it is drawn with the rest: a least peer's whole cell, and an outline that
/// is too intricate for a board.
/// </summary>
internal sealed class UndrawnCells
{
    private (SwarmSetup? Settings, Agent? Reference, Agent[] Agents) _solved = (null, null, []);
    private Dictionary<string, CellResult> _cells = [];

    public SwarmSnapshot AddTo(SwarmSnapshot swarm)
    {
        if (swarm.Settings is not { } settings || !swarm.Nodes.Any(node => node.IsLeastPeer || node.OmitsOutline))
        {
            return swarm;
        }

        Agent[] agents = [.. swarm.Online.Select(node => AgentOf(node, settings)).OfType<Agent>()];
        Agent? reference = swarm.Online.Select(node => node.Reference).FirstOrDefault(placed => placed is not null);
        if (!ReferenceEquals(settings, _solved.Settings) || reference != _solved.Reference
            || !agents.SequenceEqual(_solved.Agents))
        {
            _solved = (settings, reference, agents);
            _cells = Solve(settings.Site with
            {
                Agents = agents,
                Reference = reference is null
                    ? settings.Reference
                    : new Reference(reference.Position, reference.Xx, reference.Mu),
            });
        }

        return swarm with { Nodes = [.. swarm.Nodes.Select(node => Draw(node, settings))] };
    }

    private NodeSnapshot Draw(NodeSnapshot node, SwarmSetup settings)
    {
        CellResult? solved = _cells.GetValueOrDefault(node.Id);
        return node.IsLeastPeer ? node with { Cell = solved ?? CellResult.Empty(AgentOf(node, settings)!) }
            : node.OmitsOutline && solved is not null
                ? node with { Cell = node.Cell! with { Rings = solved.Rings, Pieces = solved.Pieces } }
            : node;
    }

    private static Agent? AgentOf(NodeSnapshot node, SwarmSetup settings) =>
        node.Cell?.Agent ?? node.Record?.Agent.ToAgent(node.Id, settings.Frame).In(settings, node.Room);

    private static Dictionary<string, CellResult> Solve(Scenario layout)
    {
        try
        {
            return layout.Agents.Count == 0 ? [] : SwarmSolver.Solve(layout).Cells.ToDictionary(cell => cell.Agent.Id);
        }
        catch (Exception error) when (error is AggregateException or ArgumentException or RunFailedException)
        {
            // Nodes can publish values that no scenario file may hold. The peers are then drawn without cells.
            return [];
        }
    }
}
