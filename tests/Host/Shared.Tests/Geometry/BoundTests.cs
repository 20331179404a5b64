using Hqvp.Cli.Exact;
using Hqvp.Geometry;
using Hqvp.Topology;

namespace Hqvp.Tests.Geometry;

/// <summary>The paper's bounds, and the listening region.</summary>
public class BoundTests
{
    [Theory]
    [InlineData("paper")]
    [InlineData("polygon")]
    [InlineData("wild")]
    public void The_cell_lies_in_the_ellipse_and_its_neighbours_in_the_region(string family)
    {
        float[] edge = new float[2];
        foreach ((Layout layout, int row, Cell cell, EllipseBound bound) in Bounded(family, 15))
        {
            ExactAgent agent = layout.Agents[row];
            foreach ((double x, double y) in Layout.PointsOn(cell).Concat(Layout.PointsOn(cell, 0)))
            {
                Assert.InRange(LevelAt(bound, x, y), 0, 1.001 * bound.Level);
                Assert.True(agent.Cost(x, y) <= bound.MaxCost, layout.Name);
            }

            foreach (ExactAgent neighbor in layout.Agents.Where(a => Layout.NeighborsOf(cell).Contains(a.Id)))
            {
                Assert.True(bound.IsCandidate(cell.Agents, Array.IndexOf(layout.Agents, neighbor)), layout.Name);
                Assert.InRange(double.Hypot(neighbor.X - agent.X, neighbor.Y - agent.Y), 0, bound.CommRadius);
                for (int degrees = 0; degrees < 360; degrees += 10)
                {
                    // A_i is convex, so its points are those behind every tangent.
                    (float sin, float cos) = MathF.SinCos(float.DegreesToRadians(degrees));
                    bound.GetRegionPoint(cos, sin, edge);
                    Assert.True((neighbor.X - edge[0]) * cos + (neighbor.Y - edge[1]) * sin <= 0, layout.Name);
                }
            }
        }
    }

    [Theory]
    [InlineData("paper")]
    [InlineData("polygon")]
    public void Delta_bar_and_the_candidates_match_a_search_of_the_ellipse_within_the_workspace(string family)
    {
        foreach ((Layout layout, int row, Cell _, EllipseBound bound) in Bounded(family, 3))
        {
            // Against the reference agent alone, the cell is that part of the ellipse.
            Cell part = (layout with { Agents = [layout.Agents[row], layout.Agents[^1]] }).Solve(0);
            (double X, double Y)[] border =
                [.. Enumerable.Range(0, 100).SelectMany(step => Layout.PointsOn(part, step / 100f))];
            Assert.InRange(bound.MaxCost / border.Max(p => layout.Agents[row].Cost(p.X, p.Y)), 1, 1.01);
            AgentTable table = layout.ToTable();
            foreach ((int other, ExactAgent a) in layout.Agents.Index())
            {
                double least = part.Owns((float)a.X, (float)a.Y) ? a.Mu : border.Min(p => a.Cost(p.X, p.Y));
                Assert.True(
                    Math.Abs(least / bound.MaxCost - 1) < 0.01
                        || bound.IsCandidate(table, other) == least < bound.MaxCost,
                    $"{layout.Name}: {a.Id} for n{row + 1}");
            }
        }
    }

    [Fact]
    public void An_agent_on_the_mean_has_no_ellipse_and_no_cell()
    {
        Layout layout = Vectors.Read("mean-on-an-agent").Layout;
        Assert.False(new EllipseBound().Compute(layout.ToTable(), 4, layout.Count, layout.ToWorkspace()));
        Assert.True(layout.Solve(4).IsEmpty);
    }

    [Theory]
    [InlineData("paper")]
    [InlineData("needles")]
    [InlineData("gains")]
    [InlineData("rooms")]
    public void The_strongest_agent_outside_the_listening_region_takes_nothing(string family)
    {
        ListeningRegion region = new();
        foreach (Layout layout in Families.Draw(family, 5))
        {
            float eigenvalue = layout.Rows.Min(row => new Metric(row[2], row[3], row[4], 0).LeastEigenvalue);
            float gain = layout.Rows.Min(row => row[5]);
            foreach ((int row, ExactAgent agent) in layout.Agents.Take(layout.Count).Index())
            {
                Cell cell = layout.Solve(row);
                region.Compute(cell, eigenvalue, gain);
                foreach ((double x, double y) in Enumerable.Range(0, 10)
                    .SelectMany(step => Layout.PointsOn(cell, step / 10f)))
                {
                    double[] ways = [x - region.MinX, region.MaxX - x, y - region.MinY, region.MaxY - y];
                    Assert.True(ways.Min() > 0 && eigenvalue * ways.Min() * ways.Min() + gain > agent.Cost(x, y),
                        layout.Name);
                }
            }
        }
    }

    [Fact]
    public void A_reference_agent_takes_what_its_setting_leaves_open_from_the_swarm()
    {
        ReferenceAgent open = new(true, 9, 9, false, 9, false, 9), given = new(false, 5, 6, true, 0.7f, true, -8);

        float[] placed = open.Place(null, 1, 2, 3, -4);

        Assert.Equal([1, 2, 1.5f, 0, 1.5f, -4], placed);
        Assert.Same(placed, open.Place(placed, 1, 2, 3, -4));
        Assert.Equal([5, 6, 0.7f, 0, 0.7f, -8], given.Place(placed, 1, 2, 3, -4));
    }

    private static double LevelAt(EllipseBound e, double x, double y) =>
        new ExactAgent("", e.CenterX, e.CenterY, e.Xx, e.Xy, e.Yy, 0).Cost(x, y);

    private static IEnumerable<(Layout, int, Cell, EllipseBound)> Bounded(string family, int swarms)
    {
        foreach (Layout layout in Families.Draw(family, swarms))
        {
            for (int row = 0; row < layout.Count; row++)
            {
                (Cell cell, EllipseBound bound) = (layout.Solve(row), new());
                if (bound.Compute(cell.Agents, row, layout.Count, cell.Workspace))
                {
                    yield return (layout, row, cell, bound);
                }
                else
                {
                    Assert.True(cell.IsEmpty, $"{layout.Name}: n{row + 1} has a cell but no ellipse");
                }
            }
        }
    }
}
