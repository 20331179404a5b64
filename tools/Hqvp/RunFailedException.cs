namespace Hqvp.Cli;

/// <summary>The input was good but the run failed: the message is printed alone and the exit code is 1.</summary>
internal sealed class RunFailedException(string message) : Exception(message)
{
    /// <summary>Whether waiting may help, as when a broker is not up yet.</summary>
    public bool IsTransient { get; init; }
}
