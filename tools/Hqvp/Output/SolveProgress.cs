namespace Hqvp.Cli.Output;

/// <summary>Shows progress after its first second: in place on a terminal, line by line in a log.</summary>
internal sealed class SolveProgress(int total, TextWriter writer, bool inPlace, TimeProvider? clock = null)
    : IProgress<int>, IDisposable
{
    private readonly Lock _gate = new();
    private readonly TimeProvider _clock = clock ?? TimeProvider.System;
    private readonly long _start = (clock ?? TimeProvider.System).GetTimestamp();
    private TimeSpan _due = TimeSpan.FromSeconds(1);
    private string _shown = "";

    public void Report(int value) => Show($"solved {value} of {total} cells");

    public void ReportStep(int step, double error) => Show($"step {step}: the worst agent is {error:0.00%} off");

    public void Dispose()
    {
        if (inPlace && _shown != "")
        {
            writer.Write($"\r{new string(' ', _shown.Length)}\r");
        }
    }

    public void Show(string text)
    {
        lock (_gate)
        {
            TimeSpan elapsed = _clock.GetElapsedTime(_start);
            if (elapsed >= _due)
            {
                _due = elapsed + TimeSpan.FromSeconds(inPlace ? 0.2 : 5);
                _shown = text.PadRight(inPlace ? _shown.Length : 0);
                writer.Write(inPlace ? $"\r{_shown}" : _shown + writer.NewLine);
            }
        }
    }
}
