using Hqvp.Linking;

namespace Hqvp.Tests.Runner;

/// <summary>Turns the SDK projects of <c>tests/Tooling</c> into .pe files, and runs those on nanoCLR.</summary>
internal sealed class VirtualDevice(string checkout, Toolchain tools)
{
    private static readonly string[] OwnLibraries =
        ["nanoHqvp.Geometry", "nanoHqvp.Node", "nanoHqvp.Goals", "nanoHqvp.Sensing"];

    /// <summary>Builds a project, links it as an image is linked, and converts our assemblies to .pe files.</summary>
    public string[] Build(string project, string[] assemblies, string[] libraries)
    {
        string folder = Path.Combine(checkout, "artifacts", project);
        string source = Path.Combine(checkout, "tests", "Tooling", project);
        Tool.Run(["dotnet", "build", source, "-c", "Release", "-o", folder]);

        string[] own = [.. OwnLibraries.Concat(assemblies).Select(name => Path.Combine(folder, name + ".dll"))];
        string[] theirs = [.. libraries.Select(name => tools.GetLibrary(name + ".dll"))];
        using var program = new Assemblies([own[^1], .. theirs, .. own[..^1]], OwnLibraries);
        program.Link();
        List<string> linked = program.WriteTo(Path.Combine(folder, "linked"));
        string[] hints =
            [.. linked.SelectMany(file => new[] { "-loadHints", Path.GetFileNameWithoutExtension(file), file })];
        return [.. linked.Except(theirs).Select(file => Convert(file, hints))];
    }

    /// <summary>Shows and returns what the program prints, without the interpreter's own report.</summary>
    public List<string> Run(string[] images, string[] libraries)
    {
        var printed = new List<string>();
        bool started = false;
        void Show(string line)
        {
            if (started && line is not ("" or "Done." or "Exiting."))
            {
                printed.Add(line);
                Console.WriteLine(line);
            }

            started |= line == "Ready.";
        }

        string[] assemblies = [.. libraries.Select(name => tools.GetLibrary(name + ".pe")), .. images];
        List<string> output = Tool.Run([tools.NanoClr, "run", "--assemblies", .. assemblies], Show);
        return started
            ? printed
            : throw new RunnerException(string.Join(Environment.NewLine, [.. output, "nanoCLR did not start it."]));
    }

    private string Convert(string assembly, string[] hints)
    {
        // The metadata processor exits with 0 after some errors, so only a new file counts as success.
        string image = Path.ChangeExtension(assembly, ".pe");
        File.Delete(image);
        List<string> output = Tool.Run(
        [
            .. HostOf(tools.MetadataProcessor), tools.MetadataProcessor, .. hints,
            "-parse", assembly, "-compile", image, "false",
        ]);
        return File.Exists(image) && !output.Any(line => line.StartsWith("Exception", StringComparison.Ordinal))
            ? image
            : throw new RunnerException(string.Join(Environment.NewLine, [.. output, $"{image} was not made."]));
    }

    private static string[] HostOf(string program) => Path.GetExtension(program) switch
    {
        ".dll" => ["dotnet"],
        ".exe" when !OperatingSystem.IsWindows() => ["mono"],
        _ => [],
    };
}
