using System.Reflection;
using System.Runtime.Loader;
using Hqvp.Tests.Cases;
using Hqvp.Tests.Coverage;
using Xunit.Abstractions;

namespace Hqvp.Tests.DeviceRules;

/// <summary>Runs on the desktop the cases that <c>tests/Device</c> runs on the interpreter.</summary>
public class DeviceCaseTests(ITestOutputHelper output)
{
    private static readonly Dictionary<string, MethodInfo> Cases = typeof(Check).Assembly.GetExportedTypes()
        .Where(type => type.Namespace == typeof(Check).Namespace)
        .Where(type => type.Name.EndsWith("Cases", StringComparison.Ordinal))
        .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
        .Where(method => method.ReturnType == typeof(void) && method.GetParameters().Length == 0)
        .ToDictionary(method => $"{method.DeclaringType.Name}.{method.Name}");

    private static readonly string[] BoardAssemblies = ["nanoHqvp", "nanoHqvp.Portable"];

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Passes(string name) => Cases[name].CreateDelegate<Action>()();

    /// <summary>What never runs on the interpreter may behave otherwise there. Prints the lines left out.</summary>
    [Fact]
    public void They_execute_nine_lines_in_ten_of_shared_and_of_the_portable_firmware()
    {
        var coverage = new LineCoverage(AppContext.BaseDirectory, BoardAssemblies);
        RunAllIn(coverage);

        Array.ForEach(BoardAssemblies, assembly => output.WriteLine(coverage.Describe(assembly, Checkout.Root)));
        Assert.All(BoardAssemblies, assembly => Assert.InRange(coverage.ShareOf(assembly), 0.9, 1));
    }

    private static void RunAllIn(AssemblyLoadContext context)
    {
        Assembly cases = context.LoadFromAssemblyPath(typeof(Check).Assembly.Location);
        foreach (MethodInfo method in Cases.Values)
        {
            cases.ManifestModule.ResolveMethod(method.MetadataToken).Invoke(null, null);
        }
    }
}
