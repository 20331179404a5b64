using System.IO.Compression;
using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>A user's file, on disk or in a zip archive. Nothing past the limit on size is ever held.</summary>
/// <param name="Beside">The file at a path from this one's folder; null if there is none.</param>
internal sealed record InputFile(string Name, byte[] Bytes, Func<string, InputFile?> Beside)
{
    private const int MaxBytes = Limits.LargeFileMegabytes << 20;

    /// <summary>Whether it comes out of an archive.</summary>
    public bool IsPacked { get; private init; }

    /// <param name="path">It may lead into an archive, as in basins.zip/level6.shp.</param>
    public static InputFile Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new BadInputException("this is a folder, not a file");
        }

        if (ArchiveOf(path) is { } archive)
        {
            return Open(archive).Unpack(path[(archive.Length + 1)..].Replace('\\', '/'))
                ?? throw new BadInputException("no such file in the archive");
        }

        try
        {
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return new(path, ReadAll(file, file.CanSeek ? file.Length : 0), name => OpenBeside(path, name));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new BadInputException("no such file");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"cannot read the file: {error.Message}");
        }
    }

    /// <summary>The file on disk that holds a path: the archive that it leads into, or the path itself.</summary>
    public static string OnDisk(string path) => ArchiveOf(path) ?? path;

    /// <summary>Runs another project's reader, whose exceptions on a damaged file are of any type.</summary>
    public static T Guarded<T>(string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not BadInputException)
        {
            throw new BadInputException($"the {format} is damaged or cut off: {error.Message}");
        }
    }

    /// <summary>The file with the same name and another extension.</summary>
    public InputFile? Companion(string extension) => Beside(Path.ChangeExtension(Path.GetFileName(Name), extension));

    /// <summary>The files in this archive and their sizes, without those that macOS adds.</summary>
    public List<(string Path, long Bytes)> Entries() => InArchive(zip => zip.Entries
        .Where(entry => entry.Name is [not '.', ..] && !entry.FullName.Contains("__MACOSX", StringComparison.Ordinal))
        .Select(entry => (entry.FullName.Replace('\\', '/'), entry.Length)).ToList());

    /// <summary>The file at a path in this archive; null if there is none.</summary>
    public InputFile? Unpack(string path) => InArchive<InputFile?>(zip =>
    {
        if (zip.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)) is not { } found)
        {
            return null;
        }

        using Stream content = found.Open();
        string folder = path[..(path.LastIndexOf('/') + 1)];
        byte[] bytes = ScenarioFile.At(Quote.Of(path), () => ReadAll(content, found.Length));
        return new(path, bytes, name => Unpack(folder + name)) { IsPacked = true };
    });

    private static string? ArchiveOf(string path) =>
        Regex.Match(path, @"^.*\.(zip|kmz)(?=[/\\])", RegexOptions.IgnoreCase).Value is var archive
        && File.Exists(archive)
            ? archive
            : null;

    // Files from Windows do not agree on case, as with BASIN.SHP and BASIN.prj.
    private static InputFile? OpenBeside(string path, string name)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!, exact = Path.Combine(folder, name);
        string? found = File.Exists(exact) ? exact : Directory.EnumerateFiles(folder)
            .FirstOrDefault(other => Path.GetFileName(other).Equals(name, StringComparison.OrdinalIgnoreCase));
        return found is null ? null : ScenarioFile.At(Quote.Of(name), () => Open(found));
    }

    // A pipe has no length and an archive may lie about one, so the limit is applied while reading too.
    private static byte[] ReadAll(Stream stream, long statedLength)
    {
        using MemoryStream all = new((int)RequireSmall(statedLength));
        byte[] block = new byte[1 << 16];
        while (stream.Read(block) is > 0 and int count)
        {
            RequireSmall(all.Length + count);
            all.Write(block, 0, count);
        }

        return all.Length == all.Capacity ? all.GetBuffer() : all.ToArray();

        static long RequireSmall(long length) => length <= MaxBytes
            ? length
            : throw new BadInputException($"the file is larger than the limit of {Limits.LargeFileMegabytes} MB");
    }

    private T InArchive<T>(Func<ZipArchive, T> read) => Guarded("archive", () =>
    {
        // The library lists every entry before it tells how many there are.
        if (Bytes.AsSpan().Count("PK\x01\x02"u8) > Limits.ArchiveEntries)
        {
            throw new BadInputException($"the archive holds more than the limit of {Limits.ArchiveEntries} files");
        }

        using ZipArchive zip = new(new MemoryStream(Bytes));
        return read(zip);
    });
}
