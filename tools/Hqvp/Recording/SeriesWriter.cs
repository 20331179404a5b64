using System.Globalization;
using CsvHelper;
using Hqvp.Cli.Output;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Recording;

/// <summary>
/// Streams one series as CSV. A row is written when its values change, with empty values when they end, and once more
/// at the end of the run, so that a chart reaches its right edge.
/// </summary>
internal sealed class SeriesWriter
{
    /// <summary>A recording's times are whole milliseconds.</summary>
    public const double Resolution = 0.001;

    private readonly CsvWriter _csv;
    private readonly Func<SwarmSnapshot, IEnumerable<SeriesRow>> _read;
    private Dictionary<string, SeriesRow> _written = [];

    private SeriesWriter(Series series, TextWriter output)
    {
        _csv = CsvWriter.Create(output);
        _read = series.NewReader();
        WriteLine(["seconds", .. series.Columns]);
    }

    /// <summary>Writes all the series in one pass, with a look every <paramref name="step"/> seconds.</summary>
    public static void Export(RunFile run, IEnumerable<(Series Series, TextWriter Output)> targets, double step)
    {
        SeriesWriter[] writers = [.. targets.Select(target => new SeriesWriter(target.Series, target.Output))];
        RunCursor cursor = new(run, 0);
        while (cursor.NextSeconds is { } line)
        {
            WriteAll(isLast: false);

            // Steps in which nothing is published and nothing times out are skipped.
            double next = Math.Min(line, Math.Max(cursor.Seconds + Resolution, cursor.TimeOutSeconds ?? line));
            double look = Math.Round(Math.Ceiling(Math.Round(next / step, 6)) * step, 3);
            cursor.AdvanceTo(Math.Min(run.Seconds, Math.Max(next == line ? line : Math.Round(next, 3), look)));
        }

        WriteAll(isLast: true);
        Array.ForEach(writers, writer => writer._csv.Flush());

        void WriteAll(bool isLast)
        {
            SwarmSnapshot swarm = cursor.Snapshot;
            Array.ForEach(writers, writer => writer.Write(cursor.Seconds, swarm, isLast));
        }
    }

    private void Write(double seconds, SwarmSnapshot swarm, bool isLast)
    {
        Dictionary<string, SeriesRow> rows = _read(swarm).ToDictionary(row => string.Join('/', row.Key));
        foreach ((string key, SeriesRow row) in rows)
        {
            if (!_written.Remove(key, out SeriesRow? before) || isLast || !before.Values.SequenceEqual(row.Values))
            {
                WriteLine([seconds, .. KeyOf(row), .. row.Values]);
            }
        }

        foreach (SeriesRow ended in _written.Values)
        {
            WriteLine([seconds, .. KeyOf(ended), .. new object?[ended.Values.Length]]);
        }

        _written = rows;
    }

    private static string[] KeyOf(SeriesRow row) =>
        row.Key is [var id, .. var rest] ? [CsvReport.AsText(id), .. rest] : [];

    private void WriteLine(object?[] fields)
    {
        foreach (object? field in fields)
        {
            // A unit comes from the broker, and a spreadsheet would run one that looks like a formula.
            _csv.WriteField(field is string and ['=' or '+' or '-' or '@', _, ..]
                ? $"'{field}"
                : Convert.ToString(field, CultureInfo.InvariantCulture));
        }

        _csv.EndRecord();
    }
}
