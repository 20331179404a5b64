namespace Hqvp.Cli.Exact;

/// <summary>Follows a cell's connected pieces from each line to the next.</summary>
internal sealed class PieceTracker
{
    private readonly List<double> _areas = [];
    private int[] _pieceOfSpan = [];

    public double[] Areas() => [.. _areas.Where(area => area > 0)];

    /// <summary>Spans continue each other if the lines meet the same owners, or else if they overlap.</summary>
    public void Advance(ScanLine left, ScanLine right, bool alike)
    {
        int[] before = _pieceOfSpan, after = new int[right.Spans.Count];
        for (int i = 0; i < after.Length; i++)
        {
            Span span = right.Spans[i];
            int piece = -1;
            for (int j = 0; j < before.Length; j++)
            {
                if (alike ? i != j : left.Spans[j].To < span.From || left.Spans[j].From > span.To)
                {
                    continue;
                }

                int joined = before[j];
                if (piece >= 0 && piece != joined)
                {
                    (_areas[joined], _areas[piece]) = (_areas[joined] + _areas[piece], 0);
                    before.AsSpan().Replace(piece, joined);
                    after.AsSpan(0, i).Replace(piece, joined);
                }

                piece = joined;
            }

            if (piece < 0)
            {
                piece = _areas.Count;
                _areas.Add(0);
            }

            _areas[after[i] = piece] += (span.To - span.From) * (right.S - left.S);
        }

        _pieceOfSpan = after;
    }
}
