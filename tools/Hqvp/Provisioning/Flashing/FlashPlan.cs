using Hqvp.Cli.Provisioning.Images;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>What a board gets besides its settings.</summary>
/// <param name="Install">The step that installs a runtime, or null to leave the board's.</param>
/// <param name="Image">The application, or null to leave the board's.</param>
internal sealed record FlashPlan(NanoffStep? Install, DeploymentImage? Image)
{
    /// <summary>The steps that <see cref="RunAsync"/> takes.</summary>
    public IEnumerable<NanoffStep> StepsFor(BoardFiles board)
    {
        string port = board.Port ?? NanoffStep.UnknownPort;
        return Image is null
            ? Preparation(board)
            : [.. Preparation(board), NanoffStep.Deploy(port, Image.Path), NanoffStep.AskRuntime(port)];
    }

    /// <summary>Returns what the board says of itself, if there is an image.</summary>
    public async Task<BoardDetails?> RunAsync(Flasher flasher, BoardFiles board, CancellationToken cancellation)
    {
        foreach (NanoffStep step in Preparation(board))
        {
            await flasher.RunAsync(step, cancellation);
        }

        // Last, because it restarts the board, which then reads its settings.
        return Image is null ? null : await flasher.DeployAsync(Image, cancellation);
    }

    private IEnumerable<NanoffStep> Preparation(BoardFiles board) =>
        Install is null ? [NanoffStep.WriteFiles(board)] : [Install, NanoffStep.WriteFiles(board)];
}
