namespace Hqvp.Cli.Swarms;

/// <summary>Puts nodes' ids into a sentence.</summary>
internal static class Names
{
    private const int Longest = 24;

    public static string List(IReadOnlyCollection<string> ids) => ids.Count switch
    {
        0 => "no nodes",
        <= Longest => string.Join(", ", ids),
        _ => $"{string.Join(", ", ids.Take(Longest))} and {ids.Count - Longest} more",
    };

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
