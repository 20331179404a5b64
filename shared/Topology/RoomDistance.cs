using Hqvp.Geometry;

namespace Hqvp.Topology
{
    /// <summary>How far a point lies outside a room, which decides the room of an agent that stands in none.</summary>
    internal static class RoomDistance
    {
        /// <summary>The same for a box, given by its least x and y and its greatest.</summary>
        internal static float ToBox(float[] box, float x, float y)
        {
            float dx = x - Floats.Clamp(x, box[0], box[2]), dy = y - Floats.Clamp(y, box[1], box[3]);
            return Floats.Sqrt((dx * dx) + (dy * dy));
        }

        /// <summary>0 in the room and on its walls.</summary>
        internal static float Of(Workspace room, float x, float y) => room.Contains(x, y) ? 0 : ToWalls(room, x, y);

        /// <summary>The distance to the nearest wall, from either side.</summary>
        internal static float ToWalls(Workspace room, float x, float y)
        {
            float least = float.MaxValue;
            for (int corner = room.CornerCount - 1; corner >= 0; corner--)
            {
                int next = room.NextCorner(corner);
                float startX = room.GetCornerX(corner), startY = room.GetCornerY(corner);
                float wallX = room.GetCornerX(next) - startX, wallY = room.GetCornerY(next) - startY;
                float dx = x - startX, dy = y - startY, length = (wallX * wallX) + (wallY * wallY);
                float along = length > 0 ? Floats.Clamp((dx * wallX) + (dy * wallY), 0, length) / length : 0;
                dx -= along * wallX;
                dy -= along * wallY;
                least = Floats.Min(least, (dx * dx) + (dy * dy));
            }

            return Floats.Sqrt(least);
        }
    }
}
