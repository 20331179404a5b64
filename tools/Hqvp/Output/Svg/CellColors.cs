using System.Xml.Linq;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using static Hqvp.Cli.Output.Svg.Markup;

namespace Hqvp.Cli.Output.Svg;

/// <summary>Chooses each cell's fill, and explains it in the legend.</summary>
internal static class CellColors
{
    private const string NoReading = "#DDDDDD";
    private const int ScaleSteps = 5;

    /// <summary>Colours that differ between cells that touch, even across a wall.</summary>
    public static Dictionary<string, string> Apart(
        Overview floor, Dictionary<string, CellShape?> shapes, Legend legend)
    {
        legend.Add(Path(Legend.Patch, ("fill", Palette.Sample), ("stroke", Ink)), "cell");
        STRtree<CellResult> boxes = new();
        Envelope BoxOf(CellResult cell) => shapes[cell.Agent.Id]?.Polygons.EnvelopeInternal.Copy() ?? new();
        foreach (CellResult cell in floor.Rooms.SelectMany(room => room.Part.Cells))
        {
            boxes.Insert(BoxOf(cell), cell);
        }

        return Palette.Assign(floor.Part.Cells.ToDictionary(cell => cell.Agent.Id, IReadOnlyList<string> (cell) =>
        {
            Envelope near = BoxOf(cell);
            near.ExpandBy(near.Diameter / 100);
            IEnumerable<CellResult> nextDoor =
                boxes.Query(near).Where(other => !ReferenceEquals(floor.RoomOf(other), floor.RoomOf(cell)));
            return [.. cell.Neighbors, .. nextDoor.Select(other => other.Agent.Id)];
        }));
    }

    /// <summary>Colours that rise with a reading. A cell that lacks it, or has it in another unit, is grey.</summary>
    public static Dictionary<string, string> ByReading(Overview floor, string name, Legend legend)
    {
        Agent[] agents = [.. floor.Part.Cells.Select(cell => cell.Agent)];
        string? unit = Means.UnitsOf(agents).GetValueOrDefault(name);
        double? ValueOf(Agent agent) => Means.Counts(agent, name, unit) ? agent.Reading(name) : null;
        double[] values = [.. agents.Select(ValueOf).OfType<double>()];
        (double min, double max) = values is [] ? (0, 0) : (values.Min(), values.Max());
        string Color(double value) => Palette.OnScale(max > min ? (value - min) / (max - min) : 0.5);
        if (values.Length > 0)
        {
            const double Width = Legend.SampleWidth / ScaleSteps;
            XElement scale = Element("g").With(Enumerable.Range(0, ScaleSteps).Select(step => Element(
                "rect", ("x", step * Width), ("y", -7), ("width", Width), ("height", 14),
                ("fill", Color(min + (max - min) * step / (ScaleSteps - 1))))));
            legend.Add(scale, $"{name}: {min:G6} (dark) to {max:G6} (light) {unit}".TrimEnd());
        }

        if (values.Length < agents.Length)
        {
            legend.Add(Path(Legend.Patch, ("fill", NoReading), ("stroke", Ink)), $"no {name}");
        }

        return agents.ToDictionary(agent => agent.Id, agent => ValueOf(agent) is { } value ? Color(value) : NoReading);
    }
}
