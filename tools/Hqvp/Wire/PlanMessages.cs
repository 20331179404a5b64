using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Cli.Wire;

/// <summary>What the broker retains of a floor with rooms, from which each node fetches its own.</summary>
/// <param name="Plan">What the settings say of it.</param>
/// <param name="Rooms">Each room's message, by its id.</param>
/// <param name="Retained">The rooms and the blocks, with their topics below the swarm's root.</param>
internal sealed record PlanMessages(
    RoomPlan Plan, IReadOnlyDictionary<string, byte[]> Rooms, IReadOnlyList<(string Topic, byte[] Payload)> Retained)
{
    // A block is searched in squares of this part of its side. Smaller ones list fewer rooms in vain.
    private const float SearchStep = 0.25f;

    // A block must fit a board's messages. Where rooms crowd in a part of the site, the blocks are made smaller.
    private const int MaxRoomsPerBlock = 80;
    private const int MaxBlockBytes = RoomPlan.BlockHeadLength + (RoomPlan.EntryLength * MaxRoomsPerBlock);
    private const int MaxBlocksPerSide = 64;

    /// <param name="corners">The floor's convex polygon, as in the settings.</param>
    /// <param name="rooms">The rooms. A point on a wall between two is in the first.</param>
    /// <param name="density">The swarm's density.</param>
    /// <exception cref="BadInputException">Too many rooms crowd in one place.</exception>
    public static PlanMessages Of(float[] corners, IReadOnlyList<RoomMessage> rooms, Density? density)
    {
        var floor = new Workspace(corners);
        Workspace[] shapes = [.. rooms.Select(room => room.ToWorkspace(density))];
        byte[] content = [.. new SettingsCodec(corners).Encode(), .. rooms.SelectMany(room => room.Encode(0, 0))];
        int hash = Bytes.Hash(content, content.Length);
        float mass = (float)shapes.Sum(shape => (double)shape.Mass);
        byte[][] payloads = [.. rooms.Select((room, number) => room.Encode(hash, number))];
        for (int wanted = (int)Math.Sqrt(rooms.Count); ; wanted *= 2)
        {
            int side = Math.Min(wanted, MaxBlocksPerSide);
            var plan = new RoomPlan(hash, rooms.Count, side, mass);
            (string Topic, byte[] Payload)[] blocks =
            [
                .. from column in Enumerable.Range(0, side)
                   from row in Enumerable.Range(0, side)
                   select (RoomPlan.BlockTopic(column, row), EncodeBlock(plan, floor, shapes, column, row)),
            ];
            if (blocks.All(block => block.Payload.Length <= MaxBlockBytes))
            {
                return new(
                    plan,
                    rooms.Index().ToDictionary(room => room.Item.Id, room => payloads[room.Index]),
                    [.. rooms.Select((room, i) => ($"{Topics.PlanRoom}{i}/{room.Id}", payloads[i])), .. blocks]);
            }

            if (side == MaxBlocksPerSide)
            {
                throw new BadInputException(
                    $"more than {MaxRoomsPerBlock} rooms lie close together on a site that is far larger, and a board "
                    + "could not find its own among them; make a swarm of each building");
            }
        }
    }

    private static byte[] EncodeBlock(RoomPlan plan, Workspace floor, Workspace[] shapes, int column, int row)
    {
        // The outer blocks serve as far beyond the floor as that is long. Further off, a node takes a near room.
        float Edge(float least, int block) => least + (floor.Size * (block == 0 ? -1
            : block == plan.BlocksPerSide ? 2
            : MathF.Ceiling((float)block * Tiles.PerSide / plan.BlocksPerSide) / Tiles.PerSide));

        var nearest = new SortedSet<int>();
        void Search(float minX, float minY, float maxX, float maxY, int[] numbers)
        {
            float x = (minX + maxX) / 2, y = (minY + maxY) / 2, diagonal = float.Hypot(maxX - minX, maxY - minY);
            float[] distances = [.. numbers.Select(number => RoomDistance.Of(shapes[number], x, y))];
            float reach = distances.Min() + diagonal + floor.Slack;
            numbers = [.. numbers.Where((_, index) => distances[index] <= reach)];
            if (numbers.Length == 1 || diagonal <= SearchStep * floor.Size / plan.BlocksPerSide)
            {
                nearest.UnionWith(numbers);
            }
            else if (!nearest.IsSupersetOf(numbers))
            {
                bool isWide = maxX - minX > maxY - minY;
                Search(minX, minY, isWide ? x : maxX, isWide ? maxY : y, numbers);
                Search(isWide ? x : minX, isWide ? minY : y, maxX, maxY, numbers);
            }
        }

        Search(
            Edge(floor.MinX, column),
            Edge(floor.MinY, row),
            Edge(floor.MinX, column + 1),
            Edge(floor.MinY, row + 1),
            [.. Enumerable.Range(0, shapes.Length)]);
        Packet packet = new Packet(RoomPlan.BlockHeadLength + (RoomPlan.EntryLength * nearest.Count)).Add(plan.Hash);
        foreach (int number in nearest)
        {
            Workspace shape = shapes[number];
            packet.Add(number).Add(shape.MinX).Add(shape.MinY).Add(shape.MaxX).Add(shape.MaxY);
        }

        return packet.Payload;
    }
}
