namespace Hqvp.Cli.Output;

/// <summary>Writes exported files: never over the input, and never half a file in place of a whole one.</summary>
internal static class OutputFile
{
    private const int MaxLinks = 40;

    private static readonly StringComparer PathComparer =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    public static void Check(IEnumerable<string> paths, string? input, params string?[] otherInputs)
    {
        string[] inputs = [.. otherInputs.Prepend(input).OfType<string>().Select(path => Resolve(path))];
        HashSet<string> taken = new(PathComparer);
        foreach (string path in paths)
        {
            if (path.Length == 0 || path.StartsWith("--", StringComparison.Ordinal))
            {
                throw new BadInputException($"expected the name of a file to write, not '{path}'");
            }

            string target = Resolve(path);
            string? obstacle =
                inputs.Contains(target, PathComparer) ? "it is the input file"
                : !taken.Add(target) ? "it is named for two outputs"
                : Directory.Exists(target) ? "it is a folder"
                : !Directory.Exists(Path.GetDirectoryName(target)) ? "its folder does not exist"
                : File.Exists(target) && new FileInfo(target).IsReadOnly ? "it is read-only"
                : null;
            if (obstacle is not null)
            {
                throw new BadInputException($"cannot write {path}: {obstacle}");
            }
        }
    }

    public static void Write(string path, string text)
    {
        string target = Resolve(path);
        string draft = Path.Join(Path.GetDirectoryName(target), $".hqvp-{Path.GetRandomFileName()}");
        try
        {
            // Devices and pipes have no length and must not be replaced; nor is there anything in them to lose.
            if (new FileInfo(target) is not { Exists: true, Length: > 0 })
            {
                File.WriteAllText(path, text);
                return;
            }

            File.WriteAllText(draft, text);
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            File.Move(draft, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }

            throw new RunFailedException(
                $"cannot write {path}: {error.Message.Replace(draft, target, StringComparison.Ordinal)}");
        }
    }

    /// <summary>The full path with the symbolic links in it followed.</summary>
    private static string Resolve(string path, int links = 0)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } parent || links > MaxLinks)
        {
            return full;
        }

        string folder = Resolve(parent, links);
        FileInfo file = new(Path.Join(folder, Path.GetFileName(full)));
        return file.LinkTarget is { } link ? Resolve(Path.Combine(folder, link), links + 1) : file.FullName;
    }
}
