using System.Diagnostics;
using Hqvp.Cli.Provisioning.Images;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>Runs nanoff's steps on one board. A step that fails throws <see cref="RunFailedException"/>.</summary>
/// <param name="label">Names the board in what is printed.</param>
internal sealed class Flasher(Nanoff nanoff, string port, string label)
{
    /// <summary>Starts the message of a failed step, whose further lines are nanoff's output.</summary>
    public const string CouldNot = "could not ";

    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    private bool _isRestarting;

    /// <summary>How long a board may take to answer after a restart. Its first start formats the flash.</summary>
    public TimeSpan RestartPatience { get; init; } = TimeSpan.FromSeconds(45);

    public string Port => port;

    /// <summary>Returns what nanoff printed.</summary>
    public async Task<string> RunAsync(NanoffStep step, CancellationToken cancellation)
    {
        Console.Error.WriteLine($"{label}: {step.Purpose}...");
        Stopwatch waited = Stopwatch.StartNew();
        NanoffResult result = await nanoff.RunAsync(step.Arguments, cancellation);
        while (_isRestarting && result.FoundNoBoard && waited.Elapsed < RestartPatience)
        {
            await Task.Delay(RetryDelay, cancellation);
            result = await nanoff.RunAsync(step.Arguments, cancellation);
        }

        _isRestarting = step.Restarts && !result.FoundNoBoard;
        if (result.FindFault(step) is { } fault)
        {
            string?[] lines = [$"{CouldNot}{step.Purpose}: {fault}:", result.Printed, result.Advice];
            throw new RunFailedException(string.Join(Environment.NewLine, lines.OfType<string>()));
        }

        return result.Printed;
    }

    public async Task<ChipDetails> AskChipAsync(int? baud, CancellationToken cancellation) =>
        ChipDetails.Parse(await RunAsync(NanoffStep.AskChip(port, baud), cancellation));

    public async Task<BoardDetails> AskRuntimeAsync(CancellationToken cancellation) =>
        BoardDetails.Parse(await RunAsync(NanoffStep.AskRuntime(port), cancellation));

    /// <summary>Deploys the image, which restarts the board, and makes sure that the board has loaded it.</summary>
    public async Task<BoardDetails> DeployAsync(DeploymentImage image, CancellationToken cancellation)
    {
        await RunAsync(NanoffStep.Deploy(port, image.Path), cancellation);
        BoardDetails board = await AskRuntimeAsync(cancellation);
        return RuntimeFit.FindFault(image, board) is { } fault ? throw new RunFailedException(fault) : board;
    }
}
