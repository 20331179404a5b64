namespace Hqvp.Cli.Planning;

/// <summary>Shares a number of new sensors out among rooms.</summary>
internal static class RoomShares
{
    /// <summary>
    /// A room with no sensor gets one first, in the order of their masses. Each further one goes where it lowers the
    /// squared distance to the nearest sensor most.
    /// </summary>
    public static int[] Of(int count, IReadOnlyList<(FloorSamples Samples, int Present)> rooms)
    {
        int[] shares = new int[rooms.Count];
        (double Length, double Width)[] sides = [.. rooms.Select(room => room.Samples.AsRectangle())];
        PriorityQueue<int, (int Rank, double Loss)> queue = new(rooms.Select((_, room) => (room, Priority(room))));
        for (int given = 0; given < count; given++)
        {
            int room = queue.Dequeue();
            shares[room]++;
            queue.Enqueue(room, Priority(room));
        }

        return shares;

        (int, double) Priority(int room) => rooms[room].Present + shares[room] is > 0 and int has
            ? (1, rooms[room].Samples.Mass * (MeanSquare(sides[room], has + 1) - MeanSquare(sides[room], has)))
            : (0, -rooms[room].Samples.Mass);
    }

    // Sensors stand in one row until their cells are square.
    private static double MeanSquare((double Length, double Width) sides, int count) =>
        sides.Length / count > sides.Width
            ? (Math.Pow(sides.Length / count, 2) + sides.Width * sides.Width) / 12
            : sides.Length * sides.Width / count / 6;
}
