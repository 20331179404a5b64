using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

/// <summary>Options and arguments that take finite numbers, and say what they take when given anything else.</summary>
internal static class NumberOptions
{
    private const double LongestSeconds = 86_400;

    /// <param name="shape">Names the numbers, as in X,Y. An option that is not given has none.</param>
    public static Option<double[]> Numbers(string name, string shape, string description) => new(name)
    {
        Description = description,
        HelpName = shape,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => Read(result, name, shape) ?? [],
    };

    public static Option<double?> Number(string name, string shape, string description) => new(name)
    {
        Description = description,
        HelpName = shape,
        CustomParser = result => Read(result, name, shape)?[0],
    };

    public static Argument<double> Coordinate(string name) => new(name)
    {
        Description = "In the file's coordinates",
        CustomParser = result => Read(result, name, name)?[0] ?? 0,
    };

    public static Option<double> Timeout(double seconds, string description) => new("--timeout")
    {
        Description = description,
        HelpName = "SECONDS",
        DefaultValueFactory = _ => seconds,
        CustomParser = result =>
        {
            if (Parse(result.Tokens[0].Value) is [> 0 and <= LongestSeconds and double given])
            {
                return given;
            }

            result.AddError($"--timeout takes seconds, above 0 and up to {LongestSeconds}.");
            return default;
        },
    };

    public static TimeSpan GetTime(this ParseResult parsed, Option<double> seconds) =>
        TimeSpan.FromSeconds(parsed.GetValue(seconds));

    /// <summary>Numbers with commas between them; null if one is unusable.</summary>
    public static double[]? Parse(string text)
    {
        double[] numbers = [.. text.Split(',').Select(
            part => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                ? number
                : double.NaN)];
        return numbers.All(number => Math.Abs(number) <= Limits.Magnitude) ? numbers : null;
    }

    private static double[]? Read(ArgumentResult result, string name, string shape)
    {
        int count = shape.Split(',').Length;
        string text = result.Tokens[0].Value;
        if (Parse(text) is { } numbers && numbers.Length == count)
        {
            return numbers;
        }

        result.AddError($"{name} takes {(count == 1 ? "a number" : $"the numbers {shape}")}, not {Quote.Of(text)}.");
        return null;
    }
}
