using NetTopologySuite.Algorithm.Distance;
using NetTopologySuite.Operation.OverlayNG;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>Drops the corners that matter least, until a board can hold the floor.</summary>
internal static class FloorSimplifier
{
    /// <summary>The scenario with at most so many corners, and a warning that says what that changed.</summary>
    public static Scenario Simplified(this Scenario scenario, int corners)
    {
        int before = CountCorners(scenario);
        if (before <= corners)
        {
            return scenario;
        }

        CornerCutter cutter = new(
            scenario.Rings,
            scenario.Agents.Select(agent => agent.Position).Where(at => scenario.Floor?.Contains(at) ?? true));
        Scenario result = scenario;

        // Merging may add a corner where two rings touch.
        for (int target = corners; CountCorners(result) > corners; target--)
        {
            result = cutter.CutTo(target)
                ? scenario.WithWalls(Walls.Of(Shapes.FromRings(cutter.Rings)))
                : throw new BadInputException(
                    $"the floor cannot be simplified to the {corners} corners that a board takes; leave out the " +
                    "smallest obstacles, or join them");
        }

        (Shape floor, Shape simple) = (ShapeOf(scenario), ShapeOf(result));
        double gained = OverlayNGRobust.Overlay(simple, floor, OverlayNG.DIFFERENCE).Area;
        double lost = Math.Max(0, Decimals.Round(floor.Area + gained - simple.Area, 1e-12 * floor.Area));
        string change = (scenario.Rings.Count - result.Rings.Count) switch
        {
            <= 0 => FurthestMove(floor, simple, scenario),
            1 => "one small obstacle or separate part is left out",
            int dropped => $"{dropped} small obstacles or separate parts are left out",
        };
        string report =
            $"the floor is simplified from {before} corners to {CountCorners(result)}: {change}; an area of " +
            $"{gained:G3} became floor and {lost:G3} ceased to be, so the floor's went from {floor.Area:G6} to " +
            $"{result.Area:G6} ({result.Area / floor.Area - 1:+0.00%;-0.00%})";
        return result with { Warnings = [.. scenario.Warnings, report] };
    }

    private static string FurthestMove(Shape floor, Shape simple, Scenario site)
    {
        DiscreteHausdorffDistance moved = new(floor.Boundary, simple.Boundary);
        return $"a wall moved by up to {moved.Distance():G3}, near {site.Describe(moved.Coordinates[0].ToPoint())}";
    }

    private static Shape ShapeOf(Scenario scenario) => scenario.Floor?.Shape ?? scenario.Workspace.ToPolygon();

    private static int CountCorners(Scenario scenario) => scenario.Rings.Sum(ring => ring.Count);
}
