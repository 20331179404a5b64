namespace Hqvp.Linking;

/// <summary>The assemblies do not fit together, or one cannot be trimmed.</summary>
internal sealed class LinkException(string message) : Exception(message);
