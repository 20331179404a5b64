using Mono.Cecil;

namespace Hqvp.Linking;

/// <summary>An application and all the libraries of its image. They refer to nothing else.</summary>
internal sealed class Assemblies : IAssemblyResolver
{
    private readonly ModuleDefinition[] _all;
    private readonly ModuleDefinition[] _trimmed;

    /// <param name="files">The application, then its libraries.</param>
    /// <param name="namesToTrim">The libraries that may be changed. One that is not among the files is ignored.</param>
    public Assemblies(IEnumerable<string> files, IReadOnlyCollection<string> namesToTrim)
    {
        var reading = new ReaderParameters { AssemblyResolver = this, InMemory = true };
        _all = [.. files.Select(file => ModuleDefinition.ReadModule(file, reading))];
        _trimmed = [.. _all.Skip(1).Where(module => namesToTrim.Contains(NameOf(module)))];
    }

    private IEnumerable<ModuleDefinition> Rewritten => _trimmed.Prepend(_all[0]);

    /// <summary>Inlines the libraries' accessors, and removes from them what nothing uses.</summary>
    public void Link()
    {
        if (_trimmed.FirstOrDefault(HasNativeCode) is { } native)
        {
            throw new LinkException(
                $"{NameOf(native)} cannot be trimmed: the runtime finds its native methods by their order.");
        }

        Inliner.Inline([.. Rewritten]);
        var usage = new Usage(_trimmed, _all.Except(_trimmed));
        foreach (ModuleDefinition module in _trimmed)
        {
            Sweeper.Sweep(module, usage);
        }
    }

    /// <summary>
    /// Writes the application and what is left of the trimmed libraries. Returns the files of the whole image, each
    /// after those that it refers to, since a board runs static initialisers in that order.
    /// </summary>
    public List<string> WriteTo(string folder)
    {
        Directory.CreateDirectory(folder);
        var files = new List<string>();
        var listed = new HashSet<ModuleDefinition>(_trimmed.Where(Sweeper.IsEmpty));
        foreach (ModuleDefinition module in _all.Skip(1).Append(_all[0]))
        {
            List(module);
        }

        return files;

        void List(ModuleDefinition module)
        {
            if (!listed.Add(module))
            {
                return;
            }

            foreach (ModuleDefinition other in _all.Where(other => RefersTo(module, other)))
            {
                List(other);
            }

            bool isRewritten = Rewritten.Contains(module);
            files.Add(isRewritten ? Path.Combine(folder, NameOf(module) + ".dll") : module.FileName);
            if (isRewritten)
            {
                module.Write(files[^1]);
            }
        }
    }

    public AssemblyDefinition Resolve(AssemblyNameReference name) =>
        _all.FirstOrDefault(module => NameOf(module) == name.Name)?.Assembly
        ?? throw new LinkException($"The image lacks the assembly {name.Name}, which another one refers to.");

    public AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    public void Dispose()
    {
        foreach (ModuleDefinition module in _all)
        {
            module.Dispose();
        }
    }

    private static string NameOf(ModuleDefinition module) => module.Assembly.Name.Name;

    private static bool RefersTo(ModuleDefinition module, ModuleDefinition other) =>
        module.AssemblyReferences.Any(reference => reference.Name == NameOf(other));

    private static bool HasNativeCode(ModuleDefinition module) =>
        module.GetTypes().SelectMany(type => type.Methods).Any(method => method.IsInternalCall);
}
