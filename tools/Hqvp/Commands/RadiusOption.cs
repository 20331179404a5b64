using System.CommandLine;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

/// <summary>The option that gives the robots a size.</summary>
internal sealed class RadiusOption(
    string description = "The radius of a robot's body, which cover keeps clear; how far it senses is --range")
{
    public Option<double?> Option { get; } = NumberOptions.Number("--radius", "LENGTH", description);

    /// <summary>Null if the option is not given.</summary>
    public float? Read(ParseResult parsed, Scenario site)
    {
        double? radius = parsed.GetValue(Option);
        Point extent = site.Max - site.Min;
        return radius < 0 ? throw new BadInputException("--radius must be positive, or 0 for none.")
            : 2 * radius >= Math.Min(extent.X, extent.Y) ? throw new BadInputException(
                $"A robot of radius {radius} does not fit on the floor, which is {extent.X:G4} by {extent.Y:G4}.")
            : (float?)radius;
    }
}
