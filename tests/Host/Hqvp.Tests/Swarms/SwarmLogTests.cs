using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Swarms;

public class SwarmLogTests
{
    private static readonly NodeSnapshot Board = new("a") { IsOnline = true, Status = new("certified", true, "") };

    private readonly SwarmLog _log;
    private string _refusal;

    public SwarmLogTests() => _log = new(_ => null, () => _refusal);

    [Fact]
    public void Each_change_that_lasts_gets_one_line()
    {
        Assert.Equal(["a: certified", "b: missing"], Hold(Of(Board) with { Missing = [new("b", 0, 0)] }));
        Assert.Equal(["b: forgotten"], Hold(Of(Board)));
        Assert.Empty(_log.Look(Of(Board with { Status = new("solving", false, "") })));
        Assert.Empty(Hold(Of(Board)));

        Assert.Equal(["the broker: out of reach; trying again"], Hold(Of(Board) with { Connected = false }));
        _refusal = "It refused the login.";
        Assert.EndsWith(_refusal, Assert.Single(Hold(Of(Board) with { Connected = false })));
        Assert.Equal(["the broker: connected"], Hold(Of(Board)));

        NodeSnapshot failing = Board with { Health = new(0, 0, 0, 0, 0) { SensorFault = "sht4x: no answer" } };
        Assert.Equal(["the sensors of a: sht4x: no answer"], Hold(Of(failing)));
        Assert.Equal(["a: offline", "the sensors of a: working"], Hold(Of(Board with { IsOnline = false })));
    }

    [Fact]
    public void Sensors_that_give_one_name_different_units_are_named_once()
    {
        static NodeSnapshot Gives(string id, string unit) => Board with
        {
            Id = id,
            IsVirtual = true,
            Readings = new Dictionary<string, Reading> { ["heat"] = new(20, unit, false) },
        };

        Assert.StartsWith(
            "warning: the units of heat differ: a, c (°C); b (°F).",
            Assert.Single(Hold(Of(Gives("a", "°C"), Gives("b", "°F"), Gives("c", "°C"), Gives("d", "")))));
    }

    private static SwarmSnapshot Of(params NodeSnapshot[] nodes) => new(1, "default", "", true, null, nodes, [], 0);

    private string[] Hold(SwarmSnapshot swarm) => [.. Enumerable.Range(0, 4).SelectMany(_ => _log.Look(swarm))];
}
