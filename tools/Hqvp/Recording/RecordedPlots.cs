using Hqvp.Cli.Map;

namespace Hqvp.Cli.Recording;

/// <summary>
/// The plots' samples in a recording's own time. They lie on a fixed grid, so they are the same whichever way the
/// slider came, and each is measured once.
/// </summary>
internal sealed class RecordedPlots(Bookmarks bookmarks, double length)
{
    private const int SamplesInWindow = 60;
    private const int MostRemembered = 10_000;

    private readonly double _step = Math.Max(0.1, Math.Min(length, History.KeptSeconds) / SamplesInWindow);
    private readonly Dictionary<long, SwarmMeasures?> _measured = [];
    private readonly LastMeasures _onGrid = new();
    private readonly LastMeasures _shown = new();
    private RunCursor? _cursor;

    /// <summary>The samples that lead up to where <paramref name="now"/> stands.</summary>
    public Plots Until(RunCursor now)
    {
        if (_measured.Count > MostRemembered)
        {
            _measured.Clear();
        }

        List<Sample> samples = [];
        long first = (long)Math.Max(0, (now.Seconds - History.KeptSeconds) / _step);
        for (long index = first; index * _step < now.Seconds; index++)
        {
            Add(index * _step, MeasuresAt(index));
        }

        SwarmMeasures? current = _shown.Of(now.Snapshot);
        Add(now.Seconds, current);
        return new(now.Seconds, samples, current is not null);

        void Add(double seconds, SwarmMeasures? measures)
        {
            if (Sample.IfChanged(samples.LastOrDefault(), seconds, measures) is { } sample)
            {
                samples.Add(sample);
            }
        }
    }

    private SwarmMeasures? MeasuresAt(long index)
    {
        if (!_measured.TryGetValue(index, out SwarmMeasures? measures))
        {
            _cursor = bookmarks.Move(_cursor, index * _step);
            measures = _measured[index] = _onGrid.Of(_cursor.Snapshot);
        }

        return measures;
    }
}
