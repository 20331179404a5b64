using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Solving;

/// <summary>What is covered and what is read in one room, or on the whole floor.</summary>
/// <param name="Room">Null for the whole floor.</param>
/// <param name="Part">Its cells, in a scenario of its own.</param>
/// <param name="Mass">The integral of the density over all of it; its area where there is no density.</param>
internal sealed record Overview(
    Room? Room, Partition Part, double Uncovered, double Mass, IReadOnlyList<ReadingMean> Readings)
{
    public double Area => Part.Scenario.Area;

    /// <summary>The mass of all cells together.</summary>
    public double CoveredMass { get; } = Part.Cells.Sum(cell => cell.Mass);

    /// <summary>The floor's rooms; none on a floor without rooms, and none in a room.</summary>
    public IReadOnlyList<Overview> Rooms { get; private init; } = [];

    private Dictionary<string, Room?> RoomByAgent { get; init; } = [];

    public static Overview Of(Partition partition)
    {
        ILookup<string?, ReadingMean>? agreed = partition.Agreed?.ToLookup(mean => mean.Room);
        ReadingMean[] Readings(Room? room, Partition part)
        {
            // A room's mean is in its own agents' unit, which need not be the floor's.
            Dictionary<string, string> units = Means.UnitsOf(part.Cells.Select(cell => cell.Agent));
            return [.. (agreed?[room?.Name] ?? Means.Of(part.Cells))
                .Select(mean => mean with { Room = room?.Name, Unit = units.GetValueOrDefault(mean.Name) })];
        }

        Overview[] parts = [.. partition.ByRoom().Select(each => new Overview(
            each.Room, each.Part, each.Part.Uncovered, SwarmSolver.MassOf(each.Part.Scenario),
            Readings(each.Room, each.Part)))];
        return parts is [{ Room: null } floor]
            ? floor
            : new(null, partition, parts.Sum(p => p.Uncovered), parts.Sum(p => p.Mass), Readings(null, partition))
            {
                Rooms = parts,
                RoomByAgent = parts.SelectMany(part => part.Part.Cells, (part, cell) => (cell.Agent.Id, part.Room))
                    .ToDictionary(),
            };
    }

    /// <summary>The room of one of the floor's cells; null on a floor without rooms.</summary>
    public Room? RoomOf(CellResult cell) => RoomByAgent.GetValueOrDefault(cell.Agent.Id);

    /// <summary>A cell's part of the covered mass.</summary>
    public double WeightOf(CellResult cell) => CoveredMass > 0 ? cell.Mass / CoveredMass : 0;

    /// <summary>The part of the mass that a mean speaks for.</summary>
    public double CoveredBy(ReadingMean mean) => PartOf(mean.Weight);

    /// <summary>The part of the mass that lies in a cell.</summary>
    public double Covered => PartOf(CoveredMass);

    // Cells are solved in floats, so the sum of all misses the whole in the seventh digit.
    private double PartOf(double mass) => Mass > 0 ? Math.Min(1, Math.Round(mass / Mass, 5)) : 0;
}
