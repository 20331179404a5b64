using System.CommandLine;
using System.IO.Compression;
using Hqvp.Cli.Commands;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Tests.Scenarios;

/// <summary>Reads files as a command line names them: from a test's own folder, or else from the fixtures.</summary>
internal sealed class Files : IDisposable
{
    /// <summary>The cells of gauges.csv in basin.geojson, in square metres.</summary>
    public static readonly double[] Basin = [74_378_840, 103_645_800, 105_631_300];

    private readonly TempFolder _folder = new();

    public static byte[] Fixture(string name) => File.ReadAllBytes(Checkout.PathOf($"tests/fixtures/files/{name}"));

    /// <summary>The first cells have these areas, to 0.01%.</summary>
    public static void AssertAreas(Scenario scenario, params double[] areas)
    {
        double[] solved = [.. SwarmSolver.Solve(scenario).Cells.Select(cell => cell.Area)];
        Assert.All(areas, (area, i) => Assert.Equal(area, solved[i], 1e-4 * area));
    }

    public static byte[] Zip((string Name, byte[] Bytes)[] files)
    {
        using MemoryStream packed = new();
        using (ZipArchive zip = new(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                using Stream entry = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    /// <summary>A grey PNG without checksums. Each row of the data starts with the number of its filter.</summary>
    public static byte[] Png(int width, int height, byte[] data)
    {
        static byte[] Number(int value) => [.. BitConverter.GetBytes(System.Net.IPAddress.HostToNetworkOrder(value))];
        static byte[] Chunk(ReadOnlySpan<byte> name, byte[] body) =>
            [.. Number(body.Length), .. name, .. body, 0, 0, 0, 0];
        using MemoryStream packed = new();
        using (ZLibStream zlib = new(packed, CompressionLevel.Fastest))
        {
            zlib.Write(data);
        }

        return
        [
            0x89, .. "PNG\r\n\x1A\n"u8, .. Chunk("IHDR"u8, [.. Number(width), .. Number(height), 8, 0, 0, 0, 0]),
            .. Chunk("IDAT"u8, packed.ToArray()), .. Chunk("IEND"u8, []),
        ];
    }

    public static void AssertWarns(Scenario scenario, string words) =>
        Assert.Contains(words, string.Join('\n', scenario.Warnings));

    public void Write(string name, string text) => _folder.Write(name, text);

    public void Write(string name, byte[] bytes) => File.WriteAllBytes(_folder.PathOf(name), bytes);

    /// <param name="line">Arguments with blanks between them.</param>
    public Scenario Read(string line, bool allowNoAgents = false)
    {
        (Command command, ScenarioOptions options) = (new("solve"), new(fileRequired: true));
        options.AddTo(command);
        ParseResult parsed = command.Parse([.. line.Split(' ').Select(Locate)]);
        Assert.Empty(parsed.Errors);
        return options.Read(parsed, allowNoAgents);
    }

    public void AssertRefused(string line, params string[] words)
    {
        string message = Assert.Throws<BadInputException>(() => Read(line)).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>The path of a file with this name, or else the argument itself.</summary>
    public string Locate(string argument) => ((string[])[_folder.Path, Checkout.PathOf("tests/fixtures/files")])
        .Where(folder => File.Exists(Path.Join(folder, argument.Split('/')[0])))
        .Select(folder => Path.Join(folder, argument)).FirstOrDefault(argument);
}
