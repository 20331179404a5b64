namespace Hqvp.Tests.Support;

/// <summary>Tests that take too long for every change. They show as skipped unless they are asked for.</summary>
public static class LongTests
{
    public static bool AreWanted => Environment.GetEnvironmentVariable("HQVP_LONG_TESTS") == "1";

    internal static string? ReasonToSkip => AreWanted ? null : "A long test: set HQVP_LONG_TESTS=1 to run it.";
}

public sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute() => Skip = LongTests.ReasonToSkip;
}

public sealed class LongTheoryAttribute : TheoryAttribute
{
    public LongTheoryAttribute() => Skip = LongTests.ReasonToSkip;
}
