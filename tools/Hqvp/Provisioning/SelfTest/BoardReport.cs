namespace Hqvp.Cli.Provisioning.SelfTest;

/// <summary>
/// What a self-test found, fit to be posted. It takes chosen figures and never a raw log, which would hold the
/// network's name and the board's MAC address.
/// </summary>
internal sealed class BoardReport
{
    private const int LabelWidth = 11;

    private readonly List<string> _lines =
        [$"nanoHqvp {typeof(BoardReport).Assembly.GetName().Version!.ToString(3)} self-test"];

    public void Add(string label, string text) => _lines.Add(
        label.PadRight(LabelWidth) + text.ReplaceLineEndings(Environment.NewLine + new string(' ', LabelWidth)));

    public override string ToString() => string.Join(Environment.NewLine, _lines);
}
