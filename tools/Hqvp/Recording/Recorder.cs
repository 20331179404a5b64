using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Output;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Recording;

/// <summary>
/// Writes a view's inputs as JSON Lines. Each line goes to the system at once and whole, so a run that is cut short
/// loses its last line at most. It is never told the broker's address or a login.
/// </summary>
internal sealed class Recorder : IDisposable
{
    /// <summary>A run that is killed during a silence loses up to twice this much of the silence.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(2);

    private readonly Lock _lock = new();
    private readonly string _path;
    private readonly SwarmTopics _topics;
    private readonly TimeProvider _clock;
    private readonly long _start;
    private long _lastWritten;
    private ITimer? _timer;
    private Stream? _output = new MemoryStream();

    private Recorder(string path, string swarm, Scenario? file, TimeProvider clock)
    {
        (_path, _topics, _clock) = (path, new SwarmTopics(swarm), clock);
        _start = _lastWritten = clock.GetTimestamp();
        Append(RunFormat.Write(RunHeader.For(swarm, clock.GetUtcNow(), file)));
    }

    /// <summary>Checks the path, but holds the lines in memory until <see cref="Open"/>.</summary>
    public static Recorder Create(string path, string swarm, Scenario? file = null, TimeProvider? clock = null)
    {
        OutputFile.Check([path], input: null);
        Writing(path, () =>
        {
            if (HasContent(path) && !RunFile.IsRecording(path))
            {
                throw new BadInputException($"cannot record to {path}: it exists, and is not a recording");
            }
        });
        return new(path, swarm, file, clock ?? TimeProvider.System);
    }

    /// <summary>Starts the file. An earlier recording of that name is renamed.</summary>
    public void Open() => Writing(_path, () =>
    {
        lock (_lock)
        {
            if (HasContent(_path))
            {
                SetAside(_path);
            }

            byte[] held = ((MemoryStream)_output!).ToArray();
            _output = new FileStream(_path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
            Append(held);
            _timer = _clock.CreateTimer(_ => NoteSilence(LongestSilence), null, LongestSilence, LongestSilence);
        }
    });

    /// <summary>Takes an input from any thread. Once disposed, it ignores them.</summary>
    public void Write(ViewInput input)
    {
        lock (_lock)
        {
            if (input is not ViewInput.Received(var message)
                || (message.Payload.Length <= EmbeddedBroker.MaxMessageBytes
                    && message.Topic.StartsWith(_topics.Root, StringComparison.Ordinal)))
            {
                _lastWritten = _clock.GetTimestamp();
                double seconds = _clock.GetElapsedTime(_start, _lastWritten).TotalSeconds;
                Append(RunFormat.Write(new RunLine(seconds, RunNotes.ToMessage(input, _topics))));
            }
        }
    }

    public void Dispose()
    {
        _timer?.Dispose();
        lock (_lock)
        {
            NoteSilence(TimeSpan.Zero);
            Close();
        }
    }

    private static bool HasContent(string path) => new FileInfo(path) is { Exists: true, Length: > 0 };

    private static void Writing(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"cannot write {path}: {error.Message}");
        }
    }

    private static void SetAside(string path)
    {
        string kept = Enumerable.Range(1, int.MaxValue - 1)
            .Select(number => Path.ChangeExtension(path, $"{number}{Path.GetExtension(path)}"))
            .First(name => !Path.Exists(name));
        File.Move(path, kept);
        Console.Error.WriteLine($"The earlier recording is kept as {kept}.");
    }

    private void NoteSilence(TimeSpan longerThan)
    {
        lock (_lock)
        {
            if (_clock.GetElapsedTime(_lastWritten) > longerThan)
            {
                Write(new ViewInput.Waited());
            }
        }
    }

    private void Close()
    {
        _output?.Dispose();
        _output = null;
    }

    // A full disk must not stop a swarm that people depend on.
    private void Append(byte[] line)
    {
        try
        {
            _output?.Write(line);
        }
        catch (IOException error)
        {
            Console.Error.WriteLine($"warning: the recording has stopped, and holds the run so far: {error.Message}");
            Close();
        }
    }
}
