using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>
    /// A quadtree over the workspace's bounding square. A topic spells a tile's path from the root, so that one
    /// wildcard filter covers a block of any size.
    /// </summary>
    internal static class Tiles
    {
        internal const int PerSide = 128;

        /// <summary>The column (axis 0) or row (axis 1) of a coordinate. The border tiles extend outwards.</summary>
        internal static int Index(Workspace workspace, int axis, float coordinate)
        {
            float offset = coordinate - (axis == 0 ? workspace.MinX : workspace.MinY);
            float side = Side(workspace);
            return offset <= 0 ? 0 : offset >= side ? PerSide - 1 : (int)(offset / side * PerSide);
        }

        internal static float Side(Workspace workspace) =>
            Floats.Max(workspace.MaxX - workspace.MinX, workspace.MaxY - workspace.MinY);

        /// <summary>The topic of a tile, or the filter of the aligned block of that size which holds it.</summary>
        internal static string Path(int column, int row, int size)
        {
            string path = Topics.At;
            for (int bit = PerSide / 2; bit >= size; bit /= 2)
            {
                path += (row & bit) == 0 ? ((column & bit) == 0 ? "/0" : "/1") : ((column & bit) == 0 ? "/2" : "/3");
            }

            return size > 1 ? path + "/#" : path;
        }
    }
}
