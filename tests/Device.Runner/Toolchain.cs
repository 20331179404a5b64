using System.Xml.Linq;

namespace Hqvp.Tests.Runner;

/// <summary>Where the nanoFramework tools and libraries are.</summary>
internal sealed record Toolchain(string NanoClr, string MetadataProcessor, IReadOnlyList<string> AssemblyFolders)
{
    private const string NanoClrSetting = "HQVP_NANOCLR";
    private const string MetadataProcessorSetting = "HQVP_METADATA_PROCESSOR";
    private const string AssembliesSetting = "HQVP_NANO_ASSEMBLIES";
    private const string MetadataProcessorPackage = "nanoFramework.Tools.MetadataProcessor.CLI";
    private const string MetadataProcessorVersion = "3.0.100";

    /// <summary>Takes each path from its setting, or else from where the usual installation puts it.</summary>
    /// <exception cref="RunnerException">Names everything that is missing, and how to get it.</exception>
    public static Toolchain Find(string checkout, Func<string, string?> setting)
    {
        string packages = Path.Combine(checkout, "packages");
        string? Read(string name) => setting(name) is { Length: > 0 } value ? value : null;

        var tools = new Toolchain(
            Read(NanoClrSetting) ?? FindOnPath("nanoclr", Read("PATH")),
            Read(MetadataProcessorSetting) ?? Path.Combine(
                packages,
                $"{MetadataProcessorPackage}.{MetadataProcessorVersion}",
                "content",
                "MetadataProcessor",
                "nanoFramework.Tools.MetadataProcessor.exe"),
            Read(AssembliesSetting)?.Split(Path.PathSeparator) ?? RestoredFolders(checkout, packages));

        string[] missing = [.. tools.DescribeMissing()];
        return missing.Length == 0 ? tools : throw new RunnerException(string.Join(Environment.NewLine, missing));
    }

    public string GetLibrary(string file) => FindLibrary(file) ?? throw new RunnerException(DescribeMissing(file));

    private string? FindLibrary(string file) =>
        AssemblyFolders.Select(folder => Path.Combine(folder, file)).FirstOrDefault(File.Exists);

    private IEnumerable<string> DescribeMissing()
    {
        if (!File.Exists(NanoClr))
        {
            yield return $"nanoCLR was not found ({NanoClr}). "
                + $"Run `dotnet tool install -g nanoclr`, or set {NanoClrSetting}.";
        }

        if (!File.Exists(MetadataProcessor))
        {
            yield return $"The metadata processor was not found ({MetadataProcessor}). "
                + $"Run `nuget install {MetadataProcessorPackage} -Version {MetadataProcessorVersion} "
                + $"-OutputDirectory packages`, or set {MetadataProcessorSetting}.";
        }

        if (FindLibrary("mscorlib.pe") is null)
        {
            yield return DescribeMissing("mscorlib.pe");
        }
    }

    private string DescribeMissing(string library) =>
        $"{library} was not found ({string.Join(", ", AssemblyFolders)}). "
        + $"Run `nuget restore tests/Device/packages.config -PackagesDirectory packages`, or set {AssembliesSetting}.";

    private static string FindOnPath(string name, string? path) =>
        (path ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists) ?? name;

    private static string[] RestoredFolders(string checkout, string packages) =>
    [
        .. XDocument.Load(Path.Combine(checkout, "tests", "Device", "packages.config")).Descendants("package")
            .Select(package => $"{package.Attribute("id")?.Value}.{package.Attribute("version")?.Value}")
            .Select(package => Path.Combine(packages, package, "lib")),
    ];
}
