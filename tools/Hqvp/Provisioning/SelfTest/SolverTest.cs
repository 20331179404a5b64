using System.Globalization;
using System.Text.RegularExpressions;
using Hqvp.Cli.Provisioning.Serial;

namespace Hqvp.Cli.Provisioning.SelfTest;

/// <summary>Reads the outcome that the image built from image/SelfTest prints.</summary>
internal static class SolverTest
{
    // A line that lost bytes on the way does not match, and the board repeats it.
    private static readonly Regex Passed = new(
        @"hqvp: selftest passed: free=(?<free>\d+) cells=(?<cells>\d+) millis=(?<millis>\d+) error=(?<error>\d+) "
        + @"paperCells=(?<paperCells>\d+) paperMillis=(?<paperMillis>\d+)\.$");

    private static readonly Regex Failed = new("hqvp: selftest failed: (?<reason>.*)");

    /// <summary>Restarts the board, so that nothing disturbs its timing, and waits for its figures.</summary>
    /// <param name="sensors">Gets the line that the board prints before them.</param>
    public static async Task RunAsync(
        BoardConsole console, SensorTest sensors, BoardReport report, TimeSpan patience, CancellationToken cancellation)
    {
        using CancellationTokenSource listening = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        listening.CancelAfter(patience);
        string? outcome = null;
        void Take(string line)
        {
            if (Passed.IsMatch(line) || Failed.IsMatch(line))
            {
                outcome ??= line;
                listening.Cancel();
            }
            else if (!sensors.Take(line))
            {
                Console.Error.WriteLine($"  {line}");
            }
        }

        await console.FollowAsync(reset: true, Take, listening.Token);
        cancellation.ThrowIfCancellationRequested();
        sensors.AddTo(report);
        if (outcome is null)
        {
            throw new RunFailedException(
                $"the board printed no result in {patience.TotalSeconds} s. If it printed nothing, try --baud 115200.");
        }

        if (Failed.Match(outcome) is { Success: true } failure)
        {
            throw new RunFailedException($"the solver failed on the board: {failure.Groups["reason"]}");
        }

        AddFigures(report, Passed.Match(outcome));
    }

    private static void AddFigures(BoardReport report, Match figures)
    {
        double Figure(string name) => double.Parse(figures.Groups[name].Value, CultureInfo.InvariantCulture);

        double solver = Figure("millis") / Figure("cells"), paper = Figure("paperMillis") / Figure("paperCells");
        string ratio = solver > 0 ? $", {paper / solver:F1} times as long" : "";
        report.Add("Solver", $"{Figure("cells")} cells right, areas within {Figure("error") / 1e7:0.#####}%");
        report.Add("Speed", $"{solver:F0} ms a cell; the paper's algorithm takes {paper:F0} ms{ratio}");
        report.Add("Free heap", $"{Figure("free"):N0} bytes before the solver's test");
    }
}
