namespace Hqvp.Cli.Provisioning.Images;

/// <summary>
/// A .bin file: assemblies one after another, each padded to four bytes. nanoff writes any file to a board and reports
/// success, and the board silently skips what it cannot use, so an image is checked here as the board would check it.
/// </summary>
internal sealed record DeploymentImage(string Path, IReadOnlyList<ImageAssembly> Assemblies)
{
    // The least deployment partition of the 4 MB boards that docs/reference/flashing.md lists: the C6's.
    private const int MaxBytes = 0x170000;

    public ImageAssembly Application => Assemblies.Last(assembly => assembly.HasEntryPoint);

    /// <exception cref="BadInputException">Names the first thing that would keep a board from running it.</exception>
    public static DeploymentImage Read(string path)
    {
        try
        {
            List<ImageAssembly> assemblies = ReadAssemblies(ReadBytes(path));
            return FindMissingPart(assemblies) is { } fault
                ? throw new InvalidDataException(fault)
                : new(System.IO.Path.GetFullPath(path), assemblies);
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"{path} is not a deployment image that a board can run: {error.Message}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"cannot read the image {path}: {error.Message}");
        }
    }

    private static byte[] ReadBytes(string path) =>
        Directory.Exists(path) ? throw new InvalidDataException("it is a folder")
        : new FileInfo(path).Length switch
        {
            0 => throw new InvalidDataException("it is empty"),
            > MaxBytes => throw new InvalidDataException($"it is larger than a board's {MaxBytes} bytes"),
            _ => File.ReadAllBytes(path),
        };

    private static List<ImageAssembly> ReadAssemblies(byte[] bytes)
    {
        if (bytes.AsSpan().StartsWith("PK"u8))
        {
            throw new InvalidDataException("it is a zip archive; unpack the .bin file from it");
        }

        // An image that was read back from a board ends in erased flash.
        List<ImageAssembly> assemblies = [];
        int at = 0;
        do
        {
            try
            {
                assemblies.Add(ImageAssembly.Read(bytes.AsSpan(at)));
            }
            catch (InvalidDataException error)
            {
                string place = at == 0 ? "its first assembly" : $"the assembly after {assemblies[^1].Identity.Name}";
                throw new InvalidDataException($"{place} {error.Message}");
            }

            at += (assemblies[^1].Size + 3) / 4 * 4;
        }
        while (at < bytes.Length && bytes.AsSpan(at).ContainsAnyExcept((byte)0, (byte)0xFF));

        return assemblies;
    }

    private static string? FindMissingPart(List<ImageAssembly> assemblies)
    {
        List<AssemblyIdentity> held = [.. assemblies.Select(assembly => assembly.Identity)];
        if (held.GroupBy(identity => identity.Name).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            return $"it holds {repeated.Key} twice";
        }

        foreach (ImageAssembly assembly in assemblies)
        {
            if (assembly.References.FirstOrDefault(wanted => !held.Any(one => one.Satisfies(wanted))) is { } lacking)
            {
                string instead = held.Find(one => one.Name == lacking.Name) is { } other
                    ? $"the image holds {other.Version}"
                    : "the image does not hold it";
                return $"{assembly.Identity.Name} needs {lacking}, and {instead}";
            }
        }

        return assemblies.Any(assembly => assembly.HasEntryPoint) ? null : "it holds libraries but no application";
    }
}
