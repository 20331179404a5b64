namespace Hqvp.Cli.Recording;

/// <summary>
/// Copies of a cursor, spread over a recording. Going on from one gives exactly what playing from the start does. Their
/// number is bounded, so memory follows the size of the swarm and not the length of the run.
/// </summary>
internal sealed class Bookmarks
{
    private const int MostBookmarks = 64;
    private const long LeastSpacing = 1 << 16;

    private readonly List<RunCursor> _marks = [];

    public Bookmarks(RunFile run)
    {
        long spacing = Math.Max(LeastSpacing, run.Length / MostBookmarks);
        RunCursor cursor = new(run, 0);
        _marks.Add(cursor.Copy());
        while (cursor.NextSeconds is { } next)
        {
            cursor.AdvanceTo(next);
            if (cursor.Offset - _marks[^1].Offset >= spacing)
            {
                _marks.Add(cursor.Copy());
            }
        }
    }

    /// <summary>A cursor at this time: <paramref name="cursor"/> itself, if no bookmark is nearer.</summary>
    public RunCursor Move(RunCursor? cursor, double seconds)
    {
        RunCursor mark = _marks.Last(mark => mark.Seconds <= seconds);
        cursor = cursor?.Seconds >= mark.Seconds && cursor.Seconds <= seconds ? cursor : mark.Copy();
        cursor.AdvanceTo(seconds);
        return cursor;
    }
}
