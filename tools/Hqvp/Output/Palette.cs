namespace Hqvp.Cli.Output;

/// <summary>Colours cells so that neighbours differ.</summary>
internal static class Palette
{
    // Paul Tol's light scheme, made for labelled areas and for colour-blind readers.
    private static readonly string[] Colors =
        ["#77AADD", "#EEDD88", "#EE8866", "#99DDFF", "#44BB99", "#FFAABB", "#BBCC33", "#AAAA00", "#DDDDDD"];

    // The later colours are closer to others, so they serve only where these do not suffice.
    private const int Preferred = 6;

    // Even steps of the viridis scale, whose lightness rises all the way, and the part of white mixed into them.
    private static readonly string[] Scale = ["440154", "3B528B", "21918C", "5EC962", "FDE725"];
    private const double Whiteness = 0.4;

    public static string Sample => Colors[0];

    /// <summary>The colour for a value from 0 to 1, light enough throughout for names to show on it.</summary>
    public static string OnScale(double value)
    {
        int below = Math.Min((int)(value * (Scale.Length - 1)), Scale.Length - 2);
        double part = value * (Scale.Length - 1) - below;
        return "#" + Convert.ToHexString([.. Convert.FromHexString(Scale[below]).Zip(
            Convert.FromHexString(Scale[below + 1]),
            (from, to) => (byte)double.Lerp(double.Lerp(from, to, part), byte.MaxValue, Whiteness))]);
    }

    /// <summary>The colour mixed with white. It stays opaque, since the hole's hatching lies beneath.</summary>
    public static string Faded(string color) =>
        "#" + Convert.ToHexString([.. Convert.FromHexString(color[1..]).Select(rgb => (byte)(255 - (255 - rgb) / 4))]);

    /// <param name="neighbors">The neighbours of each cell, by id.</param>
    /// <param name="previous">Colours to keep wherever they do not clash, so that a live map does not flicker.</param>
    public static Dictionary<string, string> Assign(
        IReadOnlyDictionary<string, IReadOnlyList<string>> neighbors,
        IReadOnlyDictionary<string, string>? previous = null)
    {
        // A short contact may be known to one side only.
        Dictionary<string, HashSet<string>> touching =
            neighbors.Keys.ToDictionary(id => id, _ => new HashSet<string>());
        foreach ((string id, IReadOnlyList<string> others) in neighbors)
        {
            foreach (string other in others.Where(touching.ContainsKey))
            {
                touching[id].Add(other);
                touching[other].Add(id);
            }
        }

        Dictionary<string, string> assigned = [];
        Stack<string> order = FewestNeighborsLast(touching);
        foreach (string id in order)
        {
            if (previous?.GetValueOrDefault(id) is { } kept
                && touching[id].All(other => assigned.GetValueOrDefault(other) != kept))
            {
                assigned[id] = kept;
            }
        }

        foreach (string id in order.Where(id => !assigned.ContainsKey(id)))
        {
            List<string?> around = [.. touching[id].Select(assigned.GetValueOrDefault)];
            int turn = assigned.Count % Preferred;
            assigned[id] = Colors[turn..Preferred].Concat(Colors).MinBy(color => around.Count(used => used == color))!;
        }

        return assigned;
    }

    /// <summary>In this order no cell of a planar map meets more than five neighbours that have a colour.</summary>
    private static Stack<string> FewestNeighborsLast(Dictionary<string, HashSet<string>> touching)
    {
        Dictionary<string, int> left = touching.ToDictionary(cell => cell.Key, cell => cell.Value.Count);
        PriorityQueue<string, int> queue = new(left.Select(cell => (cell.Key, cell.Value)));
        Stack<string> order = [];
        while (queue.TryDequeue(out string? id, out _))
        {
            if (left.Remove(id))
            {
                order.Push(id);
                queue.EnqueueRange(touching[id].Where(left.ContainsKey).Select(other => (other, --left[other])));
            }
        }

        return order;
    }
}
