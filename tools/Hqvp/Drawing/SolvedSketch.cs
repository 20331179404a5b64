using Hqvp.Cli.Map;
using Hqvp.Cli.Output;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Drawing;

/// <summary>A sketch, with the snapshot that a settled swarm would give of it.</summary>
/// <param name="Site">Null while there is no floor.</param>
internal sealed record SolvedSketch(Sketch Sketch, Scenario? Site, SwarmSnapshot Swarm)
{
    public IReadOnlyList<ShapeView> Shapes { get; } = [.. Sketch.Shapes.Select(ShapeView.Of)];

    public IReadOnlyList<string> Warnings { get; } = Site is null ? [] : [.. Site.Warnings, .. BeyondNodes(Site)];

    /// <param name="before">Gives the colours to keep.</param>
    public static SolvedSketch Of(Sketch sketch, string name, SolvedSketch? before)
    {
        Scenario? site = sketch.ToScenario();
        IReadOnlyList<Agent> agents = sketch.Content.Agents;
        IReadOnlyList<CellResult> cells =
            site is null || agents.Count == 0 ? [.. agents.Select(CellResult.Empty)] : SwarmSolver.Solve(site).Cells;
        Overview? floor = site is null ? null : Overview.Of(new(site, cells));
        Dictionary<string, string> colors = Palette.Assign(
            cells.ToDictionary(cell => cell.Agent.Id, cell => cell.Neighbors),
            before?.Swarm.Nodes.ToDictionary(node => node.Id, node => node.Color));
        NodeSnapshot[] nodes = [.. cells.Select(cell => new NodeSnapshot(cell.Agent.Id)
        {
            IsOnline = true,
            Status = new("certified", true, ""),
            Color = colors[cell.Agent.Id],
            Cell = cell,
            Room = floor?.RoomOf(cell)?.Name,
            Readings = Reading.AllOf(cell.Agent),
        })];
        SwarmSetup? setup = site is null
            ? null
            : new(site.Workspace, site.Reference, "none", site.Frame) { Site = site with { Agents = [] } };
        return new(sketch, site, new(0, name, "", true, setup, nodes, [], 0)
        {
            File = site ?? sketch.Content,
            Readings = MeansOf(floor),
            Rooms = [.. (floor?.Rooms ?? []).Select(room => new RoomSnapshot(
                room.Room!, [.. room.Part.Cells.Select(cell => cell.Agent.Id)], room.Uncovered, MeansOf(room)))],
        });
    }

    private static Dictionary<string, ReadingSummary> MeansOf(Overview? part) =>
        (part?.Readings ?? []).Where(mean => double.IsFinite(mean.Mean)).ToDictionary(
            mean => mean.Name,
            mean => new ReadingSummary(mean.Mean, mean.Min, mean.Max, mean.Unit ?? "")
            {
                Weight = mean.Weight,
                Covered = part!.CoveredBy(mean),
            });

    /// <summary>What <c>hqvp solve</c> takes and a node does not, such as a room with too many corners.</summary>
    private static IEnumerable<string> BeyondNodes(Scenario site)
    {
        try
        {
            _ = ScenarioSettings.For(site);
            return [];
        }
        catch (BadInputException error)
        {
            return [error.Message];
        }
    }
}
