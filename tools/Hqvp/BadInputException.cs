namespace Hqvp.Cli;

/// <summary>The user's file or arguments are wrong: the message is printed alone and the exit code is 2.</summary>
internal sealed class BadInputException(string message) : Exception(message);
