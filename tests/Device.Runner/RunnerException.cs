namespace Hqvp.Tests.Runner;

/// <summary>The run could not be made; the message tells the user why.</summary>
internal sealed class RunnerException(string message) : Exception(message);
