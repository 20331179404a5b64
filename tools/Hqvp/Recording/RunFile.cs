using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Geometry;
using Microsoft.Win32.SafeHandles;

namespace Hqvp.Cli.Recording;

/// <summary>An input of the recorded view.</summary>
/// <param name="Offset">Where its line begins in the file.</param>
internal sealed record RunEntry(double Seconds, ViewInput Input, long Offset);

/// <summary>A recording on disk, which is read as it is needed.</summary>
internal sealed class RunFile : IDisposable
{
    private readonly SafeFileHandle _file;
    private readonly SwarmTopics _topics;
    private readonly Scenario? _scenario;
    private readonly InferredNotes? _inferred;

    private RunFile(string path, SafeFileHandle file)
    {
        (Path, _file, Length) = (path, file, RandomAccess.GetLength(file));
        LineReader lines = new(file, 0);
        Header = ReadHeader(lines) switch
        {
            null => throw new BadInputException(
                $"{path} is not a recording: its first line is not the UTF-8 header that --record writes."),
            { Version: not RunFormat.Version } header => throw new BadInputException(
                $"{path} is a recording of version {header.Version}, and this hqvp reads version {RunFormat.Version}."),
            { Swarm: var swarm } when !Ids.IsValid(swarm) => throw new BadInputException(
                $"{path} is damaged: its first line names no valid swarm."),
            { Started.Year: > 9000 } => throw new BadInputException($"{path} is damaged: its date is impossible."),
            var header => header,
        };
        (Start, _topics, _scenario) = (lines.Offset, new(Header.Swarm), Header.ReadScenario());
        _inferred = Header.Notes ? null : new(Header);
        Scan(lines);
    }

    public string Path { get; }

    public RunHeader Header { get; }

    /// <summary>Where the line after the header begins.</summary>
    public long Start { get; }

    /// <summary>The file's length when it was opened.</summary>
    public long Length { get; }

    /// <summary>The time of the last line.</summary>
    public double Seconds { get; private set; }

    /// <summary>What the user should know about lines that were left out; null if none was.</summary>
    public string? Warning { get; private set; }

    public static RunFile Open(string path)
    {
        SafeFileHandle? file = null;
        try
        {
            file = OpenHandle(path);
            RunFile run = new(path, file);
            file = null;
            return run;
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or NotSupportedException or ArgumentException)
        {
            string why = Directory.Exists(path) ? "it is a folder"
                : !File.Exists(path) ? "there is no such file"
                : error is NotSupportedException ? "it is a pipe, and a replay needs a file"
                : error.Message;
            throw new BadInputException($"cannot read {path}: {why}");
        }
        finally
        {
            file?.Dispose();
        }
    }

    public static bool IsRecording(string path)
    {
        using SafeFileHandle file = OpenHandle(path);
        return ReadHeader(new(file, 0)) is not null;
    }

    /// <summary>The view as it was before the first line.</summary>
    public SwarmView NewView(TimeProvider clock)
    {
        SwarmView view = new(_topics, System.IO.Path.GetFileName(Path), clock);
        view.Describe(_scenario);
        view.SetConnected(true);
        view.Apply(_inferred?.Expected ?? new ViewInput.Waited());
        return view;
    }

    /// <summary>The inputs from the line that begins at this offset.</summary>
    public IEnumerable<RunEntry> ReadFrom(long offset)
    {
        LineReader lines = new(_file, offset);
        for (; offset < Length && lines.TryRead(out ReadOnlySpan<byte> text); offset = lines.Offset)
        {
            if (RunFormat.ReadLine(text) is { } line)
            {
                ViewInput own = RunNotes.ToInput(line.Message, _topics, _scenario);
                foreach (ViewInput input in _inferred?.Around(offset, own) ?? [own])
                {
                    yield return new(line.Seconds, input, offset);
                }
            }
        }
    }

    public void Dispose() => _file.Dispose();

    // A run may be replayed while it is still being recorded.
    private static SafeFileHandle OpenHandle(string path) => File.OpenHandle(path, share: FileShare.ReadWrite);

    private static RunHeader? ReadHeader(LineReader lines) =>
        lines.TryRead(out ReadOnlySpan<byte> line) ? RunFormat.ReadHeader(line) : null;

    private void Scan(LineReader lines)
    {
        (long number, long damaged, long firstDamaged) = (1, 0, 0);
        for (long offset = lines.Offset; offset < Length && lines.TryRead(out var line); offset = lines.Offset)
        {
            number++;
            if (RunFormat.ReadLine(line) is { } read)
            {
                Seconds = Math.Max(Seconds, read.Seconds);
                _inferred?.Scan(offset, read);
            }
            else if (RunFormat.ReadHeader(line) is not null)
            {
                throw new BadInputException($"{Path} holds a second run from line {number}. Give each its own file.");
            }
            else if (!line.Trim(" \t\r\n"u8).IsEmpty && damaged++ == 0)
            {
                firstDamaged = number;
            }
        }

        Warning = damaged switch
        {
            0 => null,
            1 when firstDamaged == number => $"{Path} was cut short; its last line is left out",
            1 => $"line {firstDamaged} of {Path} is damaged, and is left out",
            _ => $"{damaged} lines of {Path} are damaged, from line {firstDamaged} on, and are left out",
        };
    }
}
