using System.CommandLine;
using System.Text.Json;
using Hqvp.Cli.Commands;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Cli.Tests.Provisioning;

/// <summary>Runs <c>hqvp provision</c> into a temporary folder, and reads the result as a board would.</summary>
internal sealed class Provisioned : IDisposable, IClock
{
    // From the range for documentation. Provisioning only writes it down.
    public const string Host = "192.0.2.1";
    public const string WifiPassword = "wifi \"s3cret\" \\ é";

    public TempFolder Folder { get; } = new();

    public string Out => Folder.PathOf("my boards");

    public string Scenario { get; set; } = Cli.Vector("two-agents");

    public string CurrentFolder { get; set; }

    public Dictionary<string, string> Variables { get; } = new() { ["HQVP_WIFI_PASSWORD"] = WifiPassword };

    public int Milliseconds => 0;

    public async Task<CliResult> ProvisionAsync(params string[] arguments)
    {
        string[] command = [Terminal.Dotnet, Terminal.Tool, "provision", .. Complete(arguments)];
        CliResult result = await Terminal.RunAsync(CurrentFolder ?? Folder.Path, command, Variables);
        Assert.DoesNotContain("s3cret", result.Output + result.Error);
        return result;
    }

    /// <summary>Runs the command in this process, which is quicker, and returns why it refuses.</summary>
    public async Task<string> RefusalAsync(params string[] arguments)
    {
        ParseResult parsed = new ProvisionCommand().Parse([.. Complete(arguments), "--wifi-password", WifiPassword]);
        InvocationConfiguration bare =
            new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
        return (await Assert.ThrowsAsync<BadInputException>(() => parsed.InvokeAsync(bare))).Message;
    }

    public async Task<CliResult> SucceedAsync(params string[] arguments)
    {
        CliResult result = await ProvisionAsync(arguments);
        Assert.True(result.ExitCode == 0, result.ToString());
        return result;
    }

    /// <summary>Has the scenario be three agents, a, b and c, with these sensors.</summary>
    /// <param name="sensors">The entries of each one's list, as JSON.</param>
    /// <param name="more">Further members of each, with a comma after them.</param>
    public void UseSensors(string sensors, string more = "")
    {
        IEnumerable<string> agents = "abc".Select((id, x) =>
            $$"""{ "id": "{{id}}", "x": {{x + 1}}, "y": 1, {{more}} "sensors": [{{sensors}}] }""");
        Scenario = Folder.Write(
            "sensors.json",
            $$"""{ "workspace": [[0, 0], [4, 0], [4, 3], [0, 3]], "agents": [{{string.Join(", ", agents)}}] }""");
    }

    public string Manifest(string id) => Path.Join(Out, id, "files.json");

    /// <summary>The file that nanoff would put at a path on the board.</summary>
    public byte[] Deployed(string id, string path = BoardSettings.Path) => File.ReadAllBytes(
        JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Manifest(id))).GetProperty("Files").EnumerateArray()
            .Single(file => file.GetProperty("DestinationFilePath").GetString() == path)
            .GetProperty("SourceFilePath").GetString());

    public BoardSettings Settings(string id) => new(Deployed(id));

    public Node Boot(string id) => Settings(id).CreateNode(1, transport: null, this);

    public void Dispose() => Folder.Dispose();

    private string[] Complete(string[] arguments)
    {
        string[] Default(string option, string value) => arguments.Contains(option) ? [] : [option, value];

        return [Scenario, "--out", Out, .. Default("--ssid", "lab"), .. Default("--broker", Host), .. arguments];
    }
}
