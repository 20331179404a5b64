using Hqvp.Linking;
using Hqvp.Nodes;
using Mono.Cecil;
using Xunit.Abstractions;

namespace Hqvp.Tests.DeviceRules;

/// <summary>The assemblies that go to the interpreter.</summary>
public class LibraryTests(ITestOutputHelper output)
{
    private static readonly string[] Libraries =
        ["nanoHqvp.Geometry", "nanoHqvp.Node", "nanoHqvp.Goals", "nanoHqvp.Sensing"];

    public static TheoryData<string> Assemblies => [.. Libraries, "Scenes", "NFUnitTest"];

    /// <summary>Split an assembly before it fills one.</summary>
    [Theory]
    [MemberData(nameof(Assemblies))]
    public void An_assembly_leaves_room_in_each_table_of_its_pe_file(string name)
    {
        // The scenes are generated and nearly all constants, whose size is known well. Other code grows by the day.
        int most = name == "Scenes" ? ushort.MaxValue - 1000 : ushort.MaxValue * 9 / 10;
        ModuleDefinition module = Read(name);
        var size = PeSize.Of(module);

        // Code is held to its size before conversion, which is the greater.
        int code = Bodies.Of(module).Sum(body => body.CodeSize);
        output.WriteLine($"{name}: {code} bytes of code, {size.Strings} of strings, {size.Signatures} of signatures");
        Assert.All([code, size.Strings, size.Signatures], bytes => Assert.InRange(bytes, 1, most));
    }

    [Fact]
    public void The_libraries_need_only_the_device_mscorlib_and_System_Math() => Assert.Equal(
        ["System.Math 1.5.116.0", "mscorlib 1.17.11.0"],
        Libraries.SelectMany(name => Read(name).AssemblyReferences).Where(used => !Libraries.Contains(used.Name))
            .Select(used => $"{used.Name} {used.Version}").Distinct().Order(StringComparer.Ordinal));

    [Fact]
    public void The_board_gets_every_class_that_the_desktop_has() => Assert.Empty(
        typeof(Node).Assembly.GetTypes().Where(type => !type.IsNested).Select(type => type.FullName)
            .Where(name => name.StartsWith("Hqvp", StringComparison.Ordinal))
            .Except(Libraries.SelectMany(name => Read(name).Types).Select(type => type.FullName)));

    private static ModuleDefinition Read(string name) =>
        ModuleDefinition.ReadModule(Path.Join(AppContext.BaseDirectory, name + ".dll"), new() { InMemory = true });
}
