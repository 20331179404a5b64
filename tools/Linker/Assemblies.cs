using Mono.Cecil;

namespace Hqvp.Linking;

/// <summary>An application and all the libraries of its image. They refer to nothing else.</summary>
internal sealed class Assemblies : IAssemblyResolver
{
    private readonly ModuleDefinition[] _all;
    private readonly ModuleDefinition[] _trimmed;

    /// <param name="files">The application, then its libraries.</param>
    /// <param name="namesToTrim">
    /// The libraries that may be changed, with those that name each other most side by side. One that is not among the
    /// files is ignored.
    /// </param>
    public Assemblies(IEnumerable<string> files, IEnumerable<string> namesToTrim)
    {
        var reading = new ReaderParameters { AssemblyResolver = this, InMemory = true };
        _all = [.. files.Select(file => ModuleDefinition.ReadModule(file, reading))];
        _trimmed = [.. namesToTrim.Distinct().SelectMany(name => _all.Skip(1).Where(each => NameOf(each) == name))];
    }

    private IEnumerable<ModuleDefinition> Rewritten => _trimmed.Prepend(_all[0]);

    /// <summary>Rewrites the application and the trimmed libraries so that they take less of a board's heap.</summary>
    public void Link()
    {
        if (_trimmed.FirstOrDefault(HasNativeCode) is { } native)
        {
            throw new LinkException(
                $"{NameOf(native)} cannot be trimmed: the runtime finds its native methods by their order.");
        }

        Inliner.Inline([.. Rewritten]);
        var usage = new Usage(_trimmed, _all.Except(_trimmed));
        FrameJoiner.Join(Rewritten, usage.CalledOnce);
        usage = new Usage(_trimmed, _all.Except(_trimmed));
        foreach (ModuleDefinition module in _trimmed)
        {
            Sweeper.Sweep(module, usage);
            LocalPacker.Pack(module);
        }

        MergeLibraries();
    }

    /// <summary>
    /// Writes the application and what is left of the trimmed libraries. Returns the files of the whole image, each
    /// after those that it refers to, since a board runs static initialisers in that order. A library that
    /// none of them refers to is left out.
    /// </summary>
    public List<string> WriteTo(string folder)
    {
        Directory.CreateDirectory(folder);
        var files = new List<string>();
        foreach (ModuleDefinition module in InOrder())
        {
            bool isRewritten = Rewritten.Contains(module);
            files.Add(isRewritten ? Path.Combine(folder, NameOf(module) + ".dll") : module.FileName);
            if (isRewritten)
            {
                module.Write(files[^1]);
            }
        }

        return files;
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

    private static bool HasStaticInitializer(ModuleDefinition module) =>
        Bodies.Of(module).Any(body => body.Method is { IsConstructor: true, IsStatic: true });

    private List<ModuleDefinition> InOrder()
    {
        var ordered = new List<ModuleDefinition>();
        var listed = new HashSet<ModuleDefinition>(_trimmed.Where(Sweeper.IsEmpty));
        Array.ForEach([.. _trimmed, _all[0]], List);
        return ordered;

        void List(ModuleDefinition module)
        {
            if (listed.Add(module))
            {
                Array.ForEach([.. _all.Where(other => RefersTo(module, other))], List);
                ordered.Add(module);
            }
        }
    }

    // Each goes into the next while there is room, so no cycle arises. One that a fixed library names stays apart. The
    // application takes in no static initialiser, since its own must run last.
    private void MergeLibraries()
    {
        List<ModuleDefinition> image = InOrder(), libraries = [];
        foreach (ModuleDefinition library in image.Intersect(_trimmed).Reverse().Where(each => !each.HasResources))
        {
            if (image.Where(user => RefersTo(user, library)).All(user => user == _all[0] || libraries.Contains(user)))
            {
                libraries.Insert(0, library);
            }
        }

        foreach ((ModuleDefinition library, ModuleDefinition next) in libraries.Zip([.. libraries.Skip(1), _all[0]]))
        {
            if (PeSize.Of(library, next).Fits && (next != _all[0] || !HasStaticInitializer(library)))
            {
                Merger.Merge(library, next, Rewritten.Where(each => each == next || RefersTo(each, library)));
            }
        }
    }
}
