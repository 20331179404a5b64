using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;

namespace Hqvp.Tests.Linking;

/// <summary>Loads the linker's output on the desktop, with .NET's class library in place of the board's.</summary>
internal sealed class LinkedImage(IReadOnlyList<string> files) : AssemblyLoadContext
{
    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string? file = files.FirstOrDefault(each => Path.GetFileNameWithoutExtension(each) == assemblyName.Name);
        if (file is null || assemblyName.Name == "mscorlib")
        {
            return null;
        }

        using var assemblies = new Hqvp.Linking.Assemblies(files, []);
        ModuleDefinition module = assemblies.Resolve(new AssemblyNameReference(assemblyName.Name, null)).MainModule;
        OpenUp(module);
        AssemblyNameReference core = module.AssemblyReferences.Single(each => each.Name == "mscorlib");
        module.GetTypeReferences().Where(type => type.FullName == "System.Math").ToList()
            .ForEach(math => math.Scope = core);

        using var copy = new MemoryStream();
        module.Write(copy);
        copy.Position = 0;
        return LoadFromStream(copy);
    }

    // The interpreter checks no access, so the linker leaves private what it has others use.
    private static void OpenUp(ModuleDefinition module)
    {
        foreach (TypeDefinition type in module.GetTypes().Skip(1))
        {
            type.Attributes = (type.Attributes & ~Mono.Cecil.TypeAttributes.VisibilityMask)
                | (type.IsNested ? Mono.Cecil.TypeAttributes.NestedPublic : Mono.Cecil.TypeAttributes.Public);
            type.Fields.ToList().ForEach(field => (field.IsPublic, field.IsInitOnly) = (true, false));
            type.Methods.ToList().ForEach(method => method.IsPublic = true);
        }
    }
}
