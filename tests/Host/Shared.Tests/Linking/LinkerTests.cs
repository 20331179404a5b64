using Hqvp.Linking;
using Hqvp.Tests.DeviceRules;
using Mono.Cecil;
using Mono.Cecil.Cil;
using BindingFlags = System.Reflection.BindingFlags;

namespace Hqvp.Tests.Linking;

/// <summary>Links applications with the board's libraries.</summary>
public sealed class LinkerTests : IDisposable
{
    private const string Geometry = "nanoHqvp.Geometry", Workspace = "Hqvp.Geometry.Workspace";

    private static readonly string[] Own = [Geometry, "nanoHqvp.Node", "nanoHqvp.Goals", "nanoHqvp.Sensing"];
    private static readonly string CoreLibrary = Beside("board/mscorlib");
    private static readonly string[] Libraries = [.. Own.Reverse().Select(Beside), Beside("System.Math"), CoreLibrary];

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    private delegate IEnumerable<Instruction> Steps(ModuleDefinition module);

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void Libraries_are_merged_while_they_fit_and_each_follows_those_that_it_needs()
    {
        List<string> files = Link(Application(EveryMethodOf("nanoHqvp.Node"), EveryMethodOf("nanoHqvp.Goals")));
        int[] places = [.. ((string[])["Hqvp.Geometry.CellSolver", "Hqvp.Nodes.Node", "Hqvp.Goals.Balance", "Program"])
            .Select(type => files.FindIndex(file => Read(file).GetType(type) is not null))];

        // The four are too large for one assembly, and some of them fit together.
        Assert.Equal(["mscorlib", "System.Math"], files.Take(2).Select(NameOf));
        Assert.Equal(places.Order(), places);
        Assert.Equal(Enumerable.Range(2, files.Count - 2), places.Distinct());
        Assert.InRange(files.Count - 2, 2, 3);
        Assert.All(files, file => Assert.True(PeSize.Of(Read(file)).Fits));
    }

    [Fact]
    public void A_static_initialiser_of_a_library_stays_ahead_of_the_applications() => Assert.Equal(
        ["nanoHqvp.Node", "App"],
        Link(Application(Using("nanoHqvp.Node", "Hqvp.Nodes.Session", "Publish"))).TakeLast(2).Select(NameOf));

    [Fact]
    public void A_marked_method_is_copied_into_its_caller()
    {
        TypeDefinition node = Link(Application(EveryMethodOf("nanoHqvp.Node")))
            .Select(file => Read(file).GetType("Hqvp.Nodes.Node")).Single(type => type is not null);

        Assert.DoesNotContain(node.Methods, method => method.Name == "Step");
        Assert.Contains(
            node.Methods.Single(method => method.Name == "Tick").Body.Instructions,
            step => step.Operand is MethodReference { Name: "FindState" });
    }

    [Fact]
    public void A_small_method_is_copied_into_its_only_caller_and_stays_if_anything_else_names_it()
    {
        static string[] MethodsOfMetric(ModuleDefinition geometry) =>
            [.. geometry.GetType("Hqvp.Geometry.Metric").Methods.Select(method => method.Name)];
        Steps making = Using(Geometry, "Hqvp.Geometry.Metric", ".ctor");

        Assert.DoesNotContain("IsValid", MethodsOfMetric(LinkedGeometry(making)));
        Assert.Contains(
            "IsValid", MethodsOfMetric(LinkedGeometry(making, Using(Geometry, "Hqvp.Geometry.Metric", "IsValid"))));
    }

    [Fact]
    public void What_nothing_calls_is_removed()
    {
        ModuleDefinition geometry = LinkedGeometry(Using(Geometry, Workspace, ".ctor"));

        Assert.Null(geometry.GetType("Hqvp.Geometry.CellSolver"));
        Assert.Contains(geometry.GetType(Workspace).Methods, method => method.IsConstructor);
        Assert.DoesNotContain(geometry.GetType(Workspace).Methods, method => method.Name == "Contains");
    }

    [Fact]
    public void A_member_that_a_string_names_stays_for_reflection() => Assert.Contains(
        LinkedGeometry(Using(Geometry, Workspace, ".ctor"), _ => [Instruction.Create(OpCodes.Ldstr, "Contains")])
            .GetType(Workspace).Methods,
        method => method.Name == "Contains");

    [Fact]
    public void Public_members_stay_for_a_serialiser_that_lists_them() => Assert.Equal(
        PublicMethodsOf(Read(Beside(Geometry)).GetType(Workspace)),
        PublicMethodsOf(
            LinkedGeometry(Using(Geometry, Workspace, ".ctor"), Using("board/mscorlib", "System.Type", "GetMethods"))
                .GetType(Workspace)));

    [Fact]
    public void The_linked_device_cases_find_every_member_that_they_name_and_every_method_of_an_interface()
    {
        List<string> files = Link(Beside("NFUnitTest"), Beside("Scenes"), Beside("nanoFramework.TestFramework"));
        using var linked = new Assemblies(files, []);
        TypeDefinition[] types =
        [
            .. files.Except(Libraries).Select(NameOf)
                .SelectMany(name => linked.Resolve(new AssemblyNameReference(name, null)).MainModule.GetTypes()),
        ];
        MemberReference[] named =
        [
            .. types.SelectMany(type => type.Methods).Where(method => method.HasBody)
                .SelectMany(method => method.Body.Instructions).Select(step => step.Operand).OfType<MemberReference>(),
        ];

        Assert.InRange(named.Length, 10_000, int.MaxValue);
        Assert.DoesNotContain(named, member => member.Resolve() == null);
        Assert.Empty(
            from type in types
            where !type.IsAbstract
            from contract in type.Interfaces
            from wanted in contract.InterfaceType.Resolve().Methods
            where !type.Methods.Any(method => method.Name.Split('.')[^1] == wanted.Name)
            select $"{type} lacks {wanted}");
    }

    /// <summary>The board's own builds, through every pass. Only the conversion to .pe files is left out.</summary>
    [Fact]
    public void The_linked_device_cases_pass()
    {
        string[] inputs = [Beside("NFUnitTest"), Beside("Scenes"), Beside("nanoFramework.TestFramework"), .. Libraries];

        // A library that is left whole would keep the geometry from being merged.
        using var assemblies = new Assemblies(inputs, [.. Own, "Scenes"]);
        assemblies.Link();
        List<string> files = assemblies.WriteTo(_folder.FullName);
        Action[] cases =
        [
            .. new LinkedImage(files).LoadFromAssemblyName(new("NFUnitTest")).GetTypes()
                .Where(type => type.Name.EndsWith("Cases", StringComparison.Ordinal))
                .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
                .Where(method => DeviceCaseTests.Names.Contains<string>($"{method.DeclaringType.Name}.{method.Name}"))
                .Select(method => method.CreateDelegate<Action>()),
        ];

        Assert.InRange(files.Count, 3, inputs.Length - 1);
        Assert.InRange(cases.Length, 90, int.MaxValue);
        Assert.All(cases, run => run());
    }

    [Fact]
    public void A_type_is_found_by_name_only_if_code_uses_it_and_in_the_assembly_that_it_was_merged_into()
    {
        List<string> files = Link(Application(
            Using(Geometry, Workspace, ".ctor"), _ => [Instruction.Create(OpCodes.Ldstr, "Hqvp.Geometry.CellSolver")]));

        Assert.DoesNotContain(Geometry, files.Select(NameOf));
        Assert.NotNull(Read(files[^1]).GetType(Workspace));
        Assert.Null(Read(files[^1]).GetType("Hqvp.Geometry.CellSolver"));
    }

    [Fact]
    public void A_getter_becomes_a_read_of_its_field()
    {
        List<string> files = Link(Application(Using(Geometry, Workspace, "get_Area", OpCodes.Callvirt)));

        Instruction first = Read(files[^1]).GetType("Program").Methods[0].Body.Instructions[0];
        Assert.Equal(OpCodes.Ldfld, first.OpCode);
        Assert.Contains("Area", ((FieldReference)first.Operand).Name);
    }

    [Fact]
    public void A_library_with_native_methods_is_not_trimmed()
    {
        using var assemblies = new Assemblies([Application(), .. Libraries], ["mscorlib"]);

        Assert.Contains("mscorlib cannot be trimmed", Assert.Throws<LinkException>(assemblies.Link).Message);
    }

    [Fact]
    public void A_library_that_nothing_refers_to_is_left_out() =>
        Assert.DoesNotContain("nanoFramework.TestFramework", Link(
            Application(Using(Geometry, Workspace, ".ctor")), Beside("nanoFramework.TestFramework")).Select(NameOf));

    [Fact]
    public void A_library_that_is_missing_is_named()
    {
        string application = Application(EveryMethodOf("nanoHqvp.Node"));
        using var assemblies = new Assemblies([application, .. Libraries.Except([Beside(Geometry)])], Own);

        Assert.Contains($"lacks the assembly {Geometry}", Assert.Throws<LinkException>(assemblies.Link).Message);
    }

    private static string Beside(string name) => Path.Join(AppContext.BaseDirectory, name + ".dll");

    private static string NameOf(string file) => Path.GetFileNameWithoutExtension(file);

    private static ModuleDefinition Read(string file) => ModuleDefinition.ReadModule(file, new() { InMemory = true });

    private static string[] PublicMethodsOf(TypeDefinition type) =>
        [.. type.Methods.Where(method => method.IsPublic).Select(method => method.FullName)];

    private static Steps Using(string assembly, string type, string name, OpCode? code = null) => module =>
    [
        Instruction.Create(
            code ?? OpCodes.Ldftn,
            module.ImportReference(Read(Beside(assembly)).GetType(type).Methods.First(each => each.Name == name))),
    ];

    private static Steps EveryMethodOf(string assembly) => module =>
        Read(Beside(assembly)).Types.Where(type => type.IsPublic).SelectMany(type => type.Methods)
            .Where(method => method.IsPublic)
            .Select(method => Instruction.Create(OpCodes.Ldftn, module.ImportReference(method)));

    // Its one method only names things, and is never run.
    private string Application(params Steps[] steps)
    {
        using var module = ModuleDefinition.CreateModule("App", ModuleKind.Dll);
        var main = new MethodDefinition("Main", MethodAttributes.Static, module.TypeSystem.Void);
        module.Types.Add(new TypeDefinition("", "Program", TypeAttributes.Class) { Methods = { main } });
        steps.SelectMany(step => step(module)).ToList().ForEach(main.Body.Instructions.Add);
        main.Body.Instructions.Add(Instruction.Create(OpCodes.Ret));
        string file = Path.Join(_folder.FullName, "App.dll");
        module.Write(file);
        return file;
    }

    private List<string> Link(string application, params string[] further)
    {
        using var assemblies = new Assemblies([application, .. Libraries, .. further], Own);
        assemblies.Link();
        return assemblies.WriteTo(Path.Join(_folder.FullName, "linked"));
    }

    // So little of the geometry is left that it goes into the application.
    private ModuleDefinition LinkedGeometry(params Steps[] steps) => Read(Link(Application(steps))[^1]);
}
