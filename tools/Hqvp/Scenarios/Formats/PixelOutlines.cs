namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Traces the outlines of the chosen pixels of a grid, along the pixels' own sides.</summary>
/// <param name="isChosen">Takes a column and a row, which counts upwards. It is asked within the grid only.</param>
internal sealed class PixelOutlines(int width, int height, Func<int, int, bool> isChosen)
{
    // The pixels whose lower side has been walked. Every ring has such a side.
    private readonly System.Collections.BitArray _walked = new(width * height);

    /// <summary>
    /// Simple rings, anticlockwise round chosen pixels and clockwise round holes. Pixels that touch only in a corner
    /// are not joined.
    /// </summary>
    public IEnumerable<Point[]> Rings()
    {
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                if (isChosen(x, y) && !_walked[y * width + x] && !Has(x, y - 1))
                {
                    foreach (Point[] ring in Walk(x, y))
                    {
                        yield return ring;
                    }
                }
            }
        }
    }

    private bool Has(int x, int y) => x >= 0 && y >= 0 && x < width && y < height && isChosen(x, y);

    /// <summary>
    /// Walks east from a pixel's lower left corner, with chosen pixels on the left, until it is back.
    /// </summary>
    private IEnumerable<Point[]> Walk(int startX, int startY)
    {
        List<Point> corners = [];
        Dictionary<Point, int> passed = [];
        (int x, int y, int dx, int dy) = (startX, startY, 1, 0);
        do
        {
            if (dx == 1)
            {
                _walked[y * width + x] = true;
            }

            (x, y) = (x + dx, y + dy);
            bool left = Has(x + (dx - dy - 1) / 2, y + (dx + dy - 1) / 2);
            bool right = Has(x + (dx + dy - 1) / 2, y + (dy - dx - 1) / 2);
            if (left && !right)
            {
                continue;
            }

            (dx, dy) = left ? (dy, -dx) : (-dy, dx);
            Point corner = new(x, y);
            if (passed.TryGetValue(corner, out int before))
            {
                // The walk has come back to where two pixels touch, and what lies between is a ring of its own.
                yield return [.. corners[before..]];
                corners[before..].ForEach(done => passed.Remove(done));
                corners.RemoveRange(before, corners.Count - before);
            }

            passed[corner] = corners.Count;
            corners.Add(corner);
            if (corners.Count > Limits.Values)
            {
                throw new BadInputException($"a wall in the image has more than the limit of {Limits.Values} corners");
            }
        }
        while ((x, y, dx) != (startX, startY, 1));
        yield return [.. corners];
    }
}
