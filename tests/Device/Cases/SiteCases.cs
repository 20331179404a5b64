using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Tests.Cases
{
    /// <summary>Floors and densities, on their own and under a cell whose figures can be worked out by hand.</summary>
    public static class SiteCases
    {
        public static void AFloorTurnsItsRingsSoThatItLiesOnTheirLeft()
        {
            // An anticlockwise obstacle, a clockwise room round it, and an island inside the obstacle.
            Floor floor = new(new[] { Square(2, 6), new float[] { 0, 0, 0, 10, 10, 10, 10, 0 }, Square(3, 4) });
            Check.That(floor.Area == 85 && floor.RingCount == 3 && floor.CornerCount == 12, "it has three squares");
            Check.That(floor.IsHole(0) && !floor.IsHole(1) && !floor.IsHole(2), "only the obstacle is a hole");
            Check.That(floor.GetRingEnd(1) == 8 && floor.NextCorner(7) == 4, "a ring closes on its first corner");
            for (int wall = 0; wall < floor.CornerCount; wall++)
            {
                int next = floor.NextCorner(wall);
                float x = floor.GetCornerX(wall), dx = floor.GetCornerX(next) - x;
                float y = floor.GetCornerY(wall), dy = floor.GetCornerY(next) - y;
                Check.That(floor.Contains(x, y) && floor.Contains(x + dx / 2, y + dy / 2), "a wall is on the floor");
                Check.That(floor.Contains(x + dx / 2 - dy / 100, y + dy / 2 + dx / 100), "and so is its left");
                Check.That(!floor.Contains(x + dx / 2 + dy / 100, y + dy / 2 - dx / 100), "but not its right");
            }

            Check.That(!floor.Contains(float.NaN, 1), "what is no point is not on it");
        }

        public static void AWorkspaceShowsTheWallsOfItsFloorOrElseOfItsPolygon()
        {
            Workspace plain = new(Square(0, 10)), room = new(new Floor(new[] { Square(0, 10), Square(2, 6) }), null);
            Check.That(plain.CornerCount == 4 && plain.NextCorner(3) == 0 && plain.GetCornerX(1) == 10, "a square");
            Check.That(room.CornerCount == 8 && room.NextCorner(7) == 4 && room.GetCornerY(2) == 10, "with a hole");
            Check.That(room.Area == 84 && room.Mass == 84 && room.Size == 10, "which takes from its area");
            Check.That(plain.Contains(3, 3) && !room.Contains(3, 3), "and from its points");
        }

        public static void NewSettingsKeepTheFloorOnlyIfItIsTheSame()
        {
            Floor floor = new(new[] { Square(0, 10), Square(2, 6) });
            Floor moved = new(new[] { Square(0, 10), Square(3, 6) });
            byte[] message = new SwarmSettings(new Workspace(floor, null)).Message;

            Check.That(new SwarmSettings(message, floor).Workspace.Floor == floor, "the same");
            Check.Near(floor.Area, new SwarmSettings(message, moved).Workspace.Area, 0, "another");
        }

        public static void BadFloorsAndDensitiesAreRefused()
        {
            ShapeCases.Refused("needs a ring", () => _ = new Floor(new float[0][]));
            ShapeCases.Refused("three corners", () => _ = new Floor(new[] { new float[] { 0, 0, 1, 1 } }));
            ShapeCases.Refused("flat", () => _ = new Floor(new[] { new float[] { 0, 0, 1, 1, 2, 2 } }));
            ShapeCases.Refused("range", () => _ = new Floor(new[] { new[] { 0, 0, 1, 0, float.NaN, 1 } }));
            ShapeCases.Refused("hold", () => _ = new Workspace(Square(0, 1), new Floor(new[] { Square(0, 2) }), null));
            ShapeCases.Refused("six values", () => _ = new Density(1, new float[5]));
            ShapeCases.Refused("8 peaks", () => _ = new Density(1, new float[54]));
            ShapeCases.Refused("base", () => _ = new Density(float.NaN, new float[0]));
            ShapeCases.Refused("weight", () => _ = new Density(1, new float[] { 0, 0, -1, 1, 0, 1 }));
            ShapeCases.Refused("covariance", () => _ = new Density(1, new float[] { 0, 0, 1, 1, 1, 1 }));
            ShapeCases.Refused("zero everywhere", () => _ = new Density(0, new float[] { 0, 0, 0, 1, 0, 1 }));
        }

        public static void ADensityIsItsBasePlusItsPeaks()
        {
            Density density = new(0.5f, new float[] { 1, 2, 3, 2, 1, 1, 1e6f, 0, 7, 1e-6f, 0, 1e-6f });
            float[] peak = new float[Density.PeakStride];
            density.GetPeak(1, peak);
            Check.That(density.PeakCount == 2 && density.Base == 0.5f && peak[2] == 7, "it keeps what it was given");
            Check.Near(3.5f, density.At(1, 2), 1e-6f, "on the first peak");

            // The covariance's inverse is [1, -1, 2], so d' inverse d is 5 at the offset (1, -1).
            Check.Near(0.7462550f, density.At(2, 1), 1e-6f, "beside it");
        }

        public static void APeakOnAWallGivesHalfItsMassHoweverNarrow()
        {
            for (float sigma = 1; sigma > 5e-4f; sigma /= 10)
            {
                float variance = sigma * sigma;
                Density density = new(0, new[] { 5, 0, 1 / variance, variance, 0, variance });
                Cell cell = SolveAlone(new Workspace(Square(0, 10), null, density));
                Check.Near(3.1415927f, cell.Mass, 0.003f, "the mass");
                Check.Near(0.7978846f * sigma, cell.MassCentroidY, 1e-4f, "its centre");
            }
        }

        public static void APeakFarWiderThanTheCellIsASlope()
        {
            // One standard deviation away the density is exp(-1/2), and it rises by a share of 1e-4 a unit.
            Density density = new(0, new[] { 10005, 5, 1, 1e8f, 0, 1e8f });
            Cell cell = SolveAlone(new Workspace(Square(0, 10), null, density));
            Check.Near(60.65307f, cell.Mass, 0.006f, "the mass");
            Check.Near(5 + 1e-4f * 100 / 12, cell.MassCentroidX, 2e-5f, "its centre");
        }

        public static void ACellWithNoMassHasItsCentroidForACentre()
        {
            Density farAway = new(0, new float[] { 99, 0, 1, 1, 0, 1 });
            Cell cell = SolveAlone(new Workspace(Square(0, 10), null, farAway));
            Check.That(cell.Mass == 0 && cell.MassCentroidX == cell.CentroidX, "it has no mass");
        }

        public static void ALoneAgentHasEveryWallOfTheFloor()
        {
            Workspace workspace = new(new Floor(new[] { Square(0, 10), Square(2, 6), Square(20, 21) }), null);
            Cell cell = SolveAlone(workspace);
            Check.That(cell.Pieces == 2 && cell.RingCount == 3 && cell.EdgeCount == 12, "two pieces and a hole");
            Check.Near(85, cell.Area, 1e-4f, "the area");
            Check.That(cell.Owns(20.5f, 21) && !cell.Owns(3, 3), "it owns the floor alone");
        }

        private static Cell SolveAlone(Workspace workspace)
        {
            AgentTable table = new(1);
            table.Set(table.Add("a"), 1, 1, 1, 0, 1, 0);
            Cell cell = new(Cell.BoardEdges);
            new CellSolver().Solve(workspace, table, 0, cell);
            return cell;
        }

        private static float[] Square(float low, float high) => new[] { low, low, high, low, high, high, low, high };
    }
}
