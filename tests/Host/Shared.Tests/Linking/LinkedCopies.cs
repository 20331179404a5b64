using System.Reflection;
using System.Runtime.Loader;
using Hqvp.Linking;
using Mono.Cecil;

namespace Hqvp.Tests.Linking;

/// <summary>Loads copies of some desktop assemblies whose methods the linker has rewritten.</summary>
internal sealed class LinkedCopies(string[] names) : AssemblyLoadContext
{
    public int LocalsSaved { get; private set; }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        if (!names.Contains(assemblyName.Name))
        {
            return null;
        }

        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using var module = ModuleDefinition.ReadModule(
            Path.Join(AppContext.BaseDirectory, assemblyName.Name + ".dll"), new() { AssemblyResolver = resolver });
        FrameJoiner.Join(module);
        LocalsSaved += LocalsIn(module);
        LocalPacker.Pack(module);
        LocalsSaved -= LocalsIn(module);

        using var copy = new MemoryStream();
        module.Write(copy);
        copy.Position = 0;
        return LoadFromStream(copy);
    }

    private static int LocalsIn(ModuleDefinition module) => Bodies.Of(module).Sum(body => body.Variables.Count);
}
