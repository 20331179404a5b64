using System.Reflection;

namespace Hqvp.Tests.Support;

/// <summary>The sources that the tests were built from.</summary>
public static class Checkout
{
    public static string Root { get; } = Metadata("Checkout");

    /// <summary>The folder of the packages that they were built with.</summary>
    public static string Packages { get; } = Metadata("Packages");

    public static string PathOf(string relative) => Path.GetFullPath(relative, Root);

    private static string Metadata(string key) => typeof(Checkout).Assembly
        .GetCustomAttributes<AssemblyMetadataAttribute>().Single(metadata => metadata.Key == key).Value;
}
