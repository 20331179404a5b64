using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>A rectangle of tiles, bounds included. Immutable.</summary>
    internal sealed class TileBox
    {
        // A range is rounded outwards to about this many blocks a side: fewer take fewer filters, but hear more.
        private const int BlocksPerSide = 5;

        internal readonly int FirstColumn;
        internal readonly int FirstRow;
        internal readonly int LastColumn;
        internal readonly int LastRow;

        internal TileBox(int firstColumn, int firstRow, int lastColumn, int lastRow)
        {
            FirstColumn = firstColumn;
            FirstRow = firstRow;
            LastColumn = lastColumn;
            LastRow = lastRow;
        }

        internal int Area => (LastColumn - FirstColumn + 1) * (LastRow - FirstRow + 1);

        /// <summary>The mean of the width and the height.</summary>
        internal int Span => (LastColumn - FirstColumn + LastRow - FirstRow + 2) / 2;

        internal static TileBox Over(Workspace workspace, float minX, float minY, float maxX, float maxY) => new(
            Tiles.Index(workspace, 0, minX),
            Tiles.Index(workspace, 1, minY),
            Tiles.Index(workspace, 0, maxX),
            Tiles.Index(workspace, 1, maxY));

        internal bool Holds(int tile)
        {
            int column = tile % Tiles.PerSide, row = tile / Tiles.PerSide;
            return column >= FirstColumn && column <= LastColumn && row >= FirstRow && row <= LastRow;
        }

        internal bool Holds(TileBox other) => FirstColumn <= other.FirstColumn && FirstRow <= other.FirstRow
            && LastColumn >= other.LastColumn && LastRow >= other.LastRow;

        internal TileBox Overlap(TileBox other) => new(
            Max(FirstColumn, other.FirstColumn),
            Max(FirstRow, other.FirstRow),
            Min(LastColumn, other.LastColumn),
            Min(LastRow, other.LastRow));

        /// <summary>The range with a margin, rounded outwards to blocks.</summary>
        internal TileBox Widened(int margin)
        {
            int block = 1;
            while (block * BlocksPerSide < Span + (2 * margin))
            {
                block *= 2;
            }

            int within = block - 1;
            return new TileBox(
                Max((FirstColumn - margin) & ~within, 0),
                Max((FirstRow - margin) & ~within, 0),
                Min((LastColumn + margin) | within, Tiles.PerSide - 1),
                Min((LastRow + margin) | within, Tiles.PerSide - 1));
        }

        /// <summary>
        /// The two by two aligned blocks nearest to the first tile, which take four filters at the most.
        /// </summary>
        internal TileBox BlocksRound(int block)
        {
            int column = (FirstColumn - (block / 2)) & -block, row = (FirstRow - (block / 2)) & -block;
            return new TileBox(
                Max(column, 0),
                Max(row, 0),
                Min(column + (2 * block) - 1, Tiles.PerSide - 1),
                Min(row + (2 * block) - 1, Tiles.PerSide - 1));
        }

        /// <summary>Whether the range holds all of an aligned block.</summary>
        internal bool HoldsBlock(int column, int row, int size) =>
            FirstColumn <= column && FirstRow <= row && LastColumn >= column + size - 1 && LastRow >= row + size - 1;

        internal bool MeetsBlock(int column, int row, int size) =>
            FirstColumn < column + size && FirstRow < row + size && LastColumn >= column && LastRow >= row;

        private static int Min(int a, int b) => a < b ? a : b;

        private static int Max(int a, int b) => a > b ? a : b;
    }
}
