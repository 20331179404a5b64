using Hqvp.Linking;
using Mono.Cecil;

if (args is not [string output, string trimmed, _, ..])
{
    Console.Error.WriteLine("Usage: Linker OUTPUT_FOLDER NAME_TO_TRIM,... APPLICATION.dll [LIBRARY.dll ...]");
    return 2;
}

try
{
    using var assemblies = new Assemblies(args[2..], trimmed.Split(',', StringSplitOptions.RemoveEmptyEntries));
    assemblies.Link();
    File.WriteAllLines(Path.Combine(output, "assemblies.txt"), assemblies.WriteTo(output));
    return 0;
}
catch (Exception e) when (e is LinkException or IOException or BadImageFormatException or AssemblyResolutionException)
{
    // In the form that MSBuild shows as an error.
    Console.Error.WriteLine($"Linker : error : {e.Message}");
    return 1;
}
