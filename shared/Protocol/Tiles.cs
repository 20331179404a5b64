using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>
    /// A quadtree over the workspace's bounding square. A topic spells a tile's path from the root, so that one
    /// wildcard filter covers a block of any size. A tile's number is its row times <see cref="PerSide"/> plus its
    /// column.
    /// </summary>
    internal static class Tiles
    {
        internal const int PerSide = 128;
        internal const int None = -1;

        /// <summary>The length of a tile's topic: "at" and seven levels of one digit.</summary>
        internal const int PathLength = 16;

        /// <summary>The column (axis 0) or row (axis 1) of a coordinate. The border tiles extend outwards.</summary>
        internal static int Index(Workspace workspace, int axis, float coordinate)
        {
            float offset = coordinate - (axis == 0 ? workspace.MinX : workspace.MinY);
            float side = workspace.Size;
            return offset <= 0 ? 0 : offset >= side ? PerSide - 1 : (int)(offset / side * PerSide);
        }

        /// <summary>The topic of a tile, or the filter of the aligned block of that size which holds it.</summary>
        internal static string Path(int column, int row, int size)
        {
            var path = new char[PathLength];
            path[0] = 'a';
            path[1] = 't';
            int length = 2;
            for (int bit = PerSide / 2; bit >= size; bit /= 2)
            {
                path[length++] = '/';
                path[length++] = (char)('0' + ((row & bit) == 0 ? 0 : 2) + ((column & bit) == 0 ? 0 : 1));
            }

            if (size > 1)
            {
                path[length++] = '/';
                path[length++] = '#';
            }

            return new string(path, 0, length);
        }

        /// <summary>The number of the tile that a topic spells, or <see cref="None"/>.</summary>
        internal static int Parse(string path)
        {
            char[] chars = path.ToCharArray();
            if (chars.Length != PathLength)
            {
                return None;
            }

            int column = 0, row = 0;
            for (int at = 3; at < PathLength; at += 2)
            {
                int digit = chars[at] - '0';
                if (digit < 0 || digit > 3)
                {
                    return None;
                }

                column = (2 * column) + (digit % 2);
                row = (2 * row) + (digit / 2);
            }

            return (row * PerSide) + column;
        }
    }
}
