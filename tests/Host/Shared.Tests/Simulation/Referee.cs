using System.Text;
using Hqvp.Cli.Wire;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Tests.Simulation;

/// <summary>Holds what the nodes have published against the cells that follow from knowing every agent.</summary>
internal sealed class Referee(SimulatedSwarm swarm)
{
    private readonly Dictionary<string, (byte[] Payload, OutlineMessage? Outline)> _decoded = [];
    private readonly Dictionary<SwarmSettings, TrueCells> _truth = [];

    /// <summary>The rooms that boards have been told to be in, by the boards' ids.</summary>
    public Dictionary<string, string> ToldRooms { get; } = [];

    public static AgentValues ValuesOf(Node node) =>
        new(node.X, node.Y, node.Metric.Xx, node.Metric.Xy, node.Metric.Yy, node.Metric.Gain);

    public OutlineMessage? OutlineOf(string id)
    {
        if (Retained(id, Topics.Outline) is not byte[] payload)
        {
            return null;
        }

        if (!_decoded.TryGetValue(id, out var known) || !payload.AsSpan().SequenceEqual(known.Payload))
        {
            _decoded[id] = known = (payload, OutlineMessage.Decode(payload));
        }

        return known.Outline;
    }

    public string TextOf(string id, string leaf) => Encoding.ASCII.GetString(Retained(id, leaf) ?? []);

    /// <summary>Null if every node that the broker hears has published the right cell as certified.</summary>
    public string? FindFault()
    {
        SimulatedBoard[] boards = swarm.FindMembers();
        foreach (SimulatedBoard board in boards)
        {
            if (board.Hosted is not { Faults: 0, State: NodeState.Certified })
            {
                return $"{board.Id} is {board.Hosted!.State} with {board.Hosted.Faults} faults";
            }
        }

        return boards.GroupBy(RightSettingsOf).Select(room => FindFault([.. room], room.Key))
            .FirstOrDefault(fault => fault is not null);
    }

    /// <summary>Those of the board's room. On a wall between two, either is right.</summary>
    public SwarmSettings RightSettingsOf(SimulatedBoard board)
    {
        (float x, float y, _) = board.Hosted!.Pose;
        return swarm.Rooms.FirstOrDefault(room => ToldRooms.TryGetValue(board.Id, out string? told)
            ? room.Room == told
            : room.Digest == board.Hosted.SettingsDigest && room.Workspace.Contains(x, y)) ?? swarm.SettingsAt(x, y);
    }

    private string? FindFault(SimulatedBoard[] boards, SwarmSettings settings)
    {
        var outlines = new Dictionary<string, OutlineMessage>();
        foreach (SimulatedBoard board in boards)
        {
            OutlineMessage? outline = OutlineOf(board.Id);
            if (outline is null || outline.Agent != board.Hosted!.Values || outline.Area != board.Hosted.Cell.Area
                || Retained(board.Id, Topics.Status).AsSpan().IndexOf("\"certified\":true"u8) < 0)
            {
                return $"what {board.Id} has published is out of date";
            }

            outlines[board.Id] = outline;
        }

        return Agreement.FindDisagreement(outlines, settings) ?? FindWrongCell(boards, outlines, settings);
    }

    private string? FindWrongCell(
        SimulatedBoard[] boards, Dictionary<string, OutlineMessage> outlines, SwarmSettings settings)
    {
        // The nodes' reference agent has just been checked. Taking its very bits keeps near ties from differing.
        AgentValues? reference = settings.HasRanges ? new(0, 0, 0, 0, 0, 1) : outlines.Values.First().Reference;
        if (!_truth.TryGetValue(settings, out TrueCells? cells) || cells.Reference != reference
            || !cells.Agents.SequenceEqual(boards.Select(board => (board.Id, outlines[board.Id].Agent))))
        {
            _truth[settings] = cells = new TrueCells(settings.Workspace, boards, reference);
        }

        foreach ((int i, SimulatedBoard board) in boards.Index())
        {
            OutlineMessage outline = outlines[board.Id];
            if (!cells.HasArea(i, outline.Area) || !cells.HasNeighbors(i, outline)
                || !cells.HasMass(i, outline.Mass?.Mass ?? outline.Area))
            {
                return $"{board.Id} has area {outline.Area}, mass {outline.Mass?.Mass} and neighbours "
                    + $"{string.Join(' ', outline.Neighbors.Select(neighbor => neighbor.Id))}, not {cells[i].Area}, "
                    + $"{cells[i].Mass} and {string.Join(' ', cells[i].Neighbors.Keys)}";
            }
        }

        return null;
    }

    private byte[]? Retained(string id, string leaf) => swarm.Broker.RetainedOn(SimulatedSwarm.TopicOf(id, leaf));
}
