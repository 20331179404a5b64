using Hqvp.Linking;
using Mono.Cecil;

try
{
    switch (args)
    {
        case ["--join", string image, _, ..]:
            File.WriteAllBytes(image, ImageWriter.Join(args[2..]));
            return 0;
        case [string output, string trimmed, _, ..]:
            Link(output, trimmed.Split(',', StringSplitOptions.RemoveEmptyEntries), args[2..]);
            return 0;
        default:
            Console.Error.WriteLine("Usage: Linker OUTPUT_FOLDER NAME_TO_TRIM,... APPLICATION.dll [LIBRARY.dll ...]");
            Console.Error.WriteLine("       Linker --join IMAGE.bin ASSEMBLY.pe ...");
            return 2;
    }
}
catch (Exception e) when (e is LinkException or IOException or BadImageFormatException or AssemblyResolutionException)
{
    // In the form that MSBuild shows as an error.
    Console.Error.WriteLine($"Linker : error : {e.Message}");
    return 1;
}

static void Link(string output, string[] namesToTrim, string[] files)
{
    using var assemblies = new Assemblies(files, namesToTrim);
    assemblies.Link();
    File.WriteAllLines(Path.Combine(output, "assemblies.txt"), assemblies.WriteTo(output));
}
