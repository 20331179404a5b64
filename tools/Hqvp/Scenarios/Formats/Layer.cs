using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>What the reader of a map or a drawing yields, whatever the file is then used for.</summary>
internal sealed record Layer(IReadOnlyList<Feature> Features, CoordinateSystem System)
{
    /// <summary>What the file marks as no part of any floor or room.</summary>
    public IReadOnlyList<Region> Obstacles { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Reads features, and stops as soon as they are too many.</summary>
    public static List<T> Few<T>(IEnumerable<T> features) =>
        features.Take(Limits.Features + 1).ToList() is { Count: <= Limits.Features } few
            ? few
            : throw new BadInputException($"there are more than the limit of {Limits.Features} shapes");
}

/// <summary>One thing in a layer. Its shapes are as the file has them, and may be broken.</summary>
/// <param name="Place">Where it stands in its file, as in "feature 3".</param>
internal sealed record Feature(string Place, IReadOnlyList<Entry> Properties)
{
    public IReadOnlyList<Point> Points { get; init; } = [];

    public IReadOnlyList<Region> Regions { get; init; } = [];

    /// <summary>Where a file has no polygon, a line that ends near its start serves as one.</summary>
    public IReadOnlyList<IReadOnlyList<Point>> Lines { get; init; } = [];

    /// <summary>The names of the folders or groups that it is in.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];
}
