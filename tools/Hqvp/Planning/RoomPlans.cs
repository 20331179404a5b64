using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Planning;

/// <summary>Plans each room of a floor by itself.</summary>
internal static class RoomPlans
{
    /// <param name="plan">Plans a room that has agents, or a floor without rooms.</param>
    public static Plan Run(Scenario floor, Func<Scenario, Plan> plan)
    {
        if (floor.Rooms.Count == 0)
        {
            return plan(floor);
        }

        (Room Room, string Name, Plan Plan)[] rooms = [..
            from each in floor.ByRoom()
            where each.Scenario.Agents.Count > 0
            let name = $"room {Quote.Of(each.Room!.Name)}"
            select (each.Room!, name, ScenarioFile.At(name, () => plan(each.Scenario)))];
        IEnumerable<Partition> parts = rooms.Select(room => room.Plan.Partition with
        {
            Cells = [.. room.Plan.Partition.Cells
                .Select(cell => cell with { Agent = cell.Agent.In(room.Room, floor) })],
        });
        string[] obstacles = [.. rooms.Where(room => room.Plan.Obstacle is not null)
            .Select(room => $"{room.Name}: {room.Plan.Obstacle}")];

        // The rooms were planned against one reference agent, which must not follow the new positions or gains.
        Scenario planned = floor with { Reference = rooms[0].Plan.Partition.Scenario.Reference };
        return new(
            Partition.Join(planned, [.. parts]), rooms.Max(room => room.Plan.Error), rooms.Max(room => room.Plan.Steps),
            rooms.Sum(room => room.Plan.Sweeps * room.Plan.Partition.Cells.Count) / floor.Agents.Count)
        {
            Obstacle = obstacles is [] ? null : string.Join("; ", SwarmRules.Few(obstacles)),
            Warnings = SwarmRules.Few(rooms.SelectMany(room => room.Plan.Warnings)),
        };
    }

    /// <summary>The agent, naming its room if it stands on a wall that would put it in another.</summary>
    public static Agent In(this Agent agent, Room? room, Scenario floor) =>
        ReferenceEquals(floor.RoomOf(agent), room) ? agent : agent with { Room = room?.Name };
}
