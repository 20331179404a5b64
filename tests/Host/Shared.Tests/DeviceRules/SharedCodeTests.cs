using Mono.Cecil;

namespace Hqvp.Tests.DeviceRules;

/// <summary>Applies the rules to shared/ and the firmware, as compiled against nanoFramework's mscorlib.</summary>
public sealed class SharedCodeTests : IDisposable
{
    private readonly ModuleDefinition _shared =
        ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, "Firmware.Check.dll"));

    private IEnumerable<TypeDefinition> BoardTypes => _shared.GetTypes()
        .Where(type => type.FullName.StartsWith("Hqvp", StringComparison.Ordinal));

    private IEnumerable<TypeDefinition> NodeClasses => _shared.Types.Where(type => type.Namespace == "Hqvp.Nodes");

    public void Dispose() => _shared.Dispose();

    [Fact]
    public void Has_no_generics() => AssertNone(Rules.FindGenerics(BoardTypes));

    [Fact]
    public void Has_no_rectangular_arrays() => AssertNone(Rules.FindRectangularArrays(BoardTypes));

    [Fact]
    public void Has_no_double_arithmetic() => AssertNone(Rules.FindDoubleArithmetic(BoardTypes));

    [Fact]
    public void No_static_initialiser_depends_on_another() =>
        AssertNone(Rules.FindInitialiserDependencies(BoardTypes));

    [Fact]
    public void No_unassigned_element_of_a_string_array_is_compared_with_null() =>
        AssertNone(UnassignedStrings.FindComparisons(BoardTypes));

    [Fact]
    public void The_nodes_classes_form_no_cycle() => AssertNone(StructureRules.FindCycles(NodeClasses));

    [Fact]
    public void Nothing_stores_into_the_fields_of_the_nodes_classes_but_themselves() =>
        AssertNone(StructureRules.FindForeignStores(NodeClasses, _shared.GetTypes()));

    [Theory]
    [InlineData("Hqvp.Geometry.CellSolver", "TrySolve")]
    [InlineData("Hqvp.Geometry.Cell", "Owns")]
    [InlineData("Hqvp.Geometry.Cell", "CouldLoseTo")]
    [InlineData("Hqvp.Topology.EllipseBound", "Compute")]
    [InlineData("Hqvp.Topology.ListeningRegion", "Compute")]
    public void A_solve_allocates_nothing(string type, string name)
    {
        MethodDefinition[] roots = [.. _shared.GetType(type)?.Methods.Where(method => method.Name == name) ?? []];

        Assert.True(roots.Length > 0, $"{type}.{name} does not exist.");
        AssertNone(Rules.FindAllocations(roots));
    }

    // Assert.Empty would cut the lines short.
    private static void AssertNone(IEnumerable<string> offences)
    {
        string report = string.Join(Environment.NewLine, offences.Distinct());
        Assert.True(report.Length == 0, report);
    }
}
