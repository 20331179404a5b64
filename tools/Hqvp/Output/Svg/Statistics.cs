namespace Hqvp.Cli.Output.Svg;

internal static class Statistics
{
    public static double Median(this IEnumerable<double> values, double ifNone) =>
        values.Order().ToArray() is [_, ..] sorted ? sorted[sorted.Length / 2] : ifNone;
}
