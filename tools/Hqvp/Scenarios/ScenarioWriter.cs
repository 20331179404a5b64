using System.Text.Encodings.Web;
using System.Text.Json;
using Hqvp.Cli.Scenarios.Documents;
using Fields = System.Collections.Generic.OrderedDictionary<string, object?>;

namespace Hqvp.Cli.Scenarios;

/// <summary>Writes a scenario file that reads back as the same swarm. Defaults are left out.</summary>
internal static class ScenarioWriter
{
    // About a micrometre.
    private const double DegreeResolution = 1e-11;

    // People edit these files, so units and names keep their own letters.
    private static readonly JsonSerializerOptions Readable =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Render(Scenario scenario)
    {
        Walls walls = scenario.DrawnWalls ?? scenario.Walls;
        List<string> members = [];
        void Add(string key, object? value) => members.Add($"  \"{key}\": {ToJson(value)}");
        void AddLines(string key, IEnumerable<object> items)
        {
            IEnumerable<string> lines = items.Select(item => $"    {ToJson(item)}");
            members.Add($"  \"{key}\": [\n{string.Join(",\n", lines)}\n  ]");
        }

        double[][] Corners(IReadOnlyList<Point> ring) => [.. ring.Select(corner => Pair(scenario, corner))];
        object Outlines(Walls of) => of.Outlines is [var only] ? Corners(only) : of.Outlines.Select(Corners);

        if (scenario.Plane is { Origin: var origin })
        {
            Add("origin", new[] { origin.X, origin.Y });
        }

        if (walls.Outlines.Count > 0)
        {
            Add("workspace", Outlines(walls));
        }

        if (scenario.DrawnRooms.Count > 0)
        {
            AddLines("rooms", scenario.DrawnRooms.Select(room => Given(new()
            {
                ["name"] = room.Name,
                ["corners"] = Outlines(room.Walls),
                ["obstacles"] = room.Walls.Obstacles.Count == 0 ? null : room.Walls.Obstacles.Select(Corners),
            })));
        }

        if (walls.Obstacles.Count > 0)
        {
            AddLines("obstacles", walls.Obstacles.Select(Corners));
        }

        if (scenario.Density is { } density)
        {
            Add("density", new { @base = density.Base, peaks = density.Peaks.Select(peak => Peak(scenario, peak)) });
        }

        if (scenario.Reference is { } reference)
        {
            object at = reference.At is { } place ? Pair(scenario, place) : "mean";
            Add("reference", Given(new() { ["at"] = at, ["lambda"] = reference.Lambda, ["mu"] = reference.Mu }));
        }

        AddLines("agents", scenario.Agents.Select(agent => Agent(scenario, agent)));
        if (scenario.Backdrop is { } backdrop)
        {
            (double[] min, double[] max) = (Pair(scenario, backdrop.Min), Pair(scenario, backdrop.Max));
            Add("backdrop", new { min, max, image = backdrop.Image });
        }

        return $"{{\n{string.Join(",\n", members)}\n}}\n";
    }

    private static Fields Agent(Scenario scenario, Agent agent) => Given(new(Place(scenario, agent.Position)
        .Prepend(new("id", agent.Id)))
    {
        ["room"] = agent.Room,
        ["range"] = agent.Range?.AsWritten(),
        ["p"] = agent is { HasRange: true } or { Xx: 1, Xy: 0, Yy: 1 } ? null : new[] { agent.Xx, agent.Xy, agent.Yy },
        ["mu"] = agent.Mu == 0 ? null : agent.Mu,
        ["share"] = agent.Share == 1 ? null : agent.Share,
        ["readings"] = agent.Readings.Count == 0 ? null : Readings(agent),
        ["robot"] = agent.Robot ? true : null,
        ["every"] = agent.Every,
        ["sleep"] = agent.Sleep ? true : null,
        ["sensors"] = agent.Sensors.Count == 0 ? null : agent.Sensors.Select(JsonSensors.Write),
    });

    private static Fields Readings(Agent agent) => Given(new(agent.Readings.SelectMany(reading => new Fields
    {
        [reading.Key] = reading.Value,
        [reading.Key + AgentRules.UnitSuffix] = agent.Units.GetValueOrDefault(reading.Key),
    })));

    private static Fields Peak(Scenario scenario, DensityPeak peak) => Given(new(Place(scenario, peak.Position))
    {
        ["weight"] = peak.Weight,
        ["sigma"] = peak.Sigma,
        ["covariance"] = peak.Sigma is null ? new[] { peak.Xx, peak.Xy, peak.Yy } : null,
    });

    private static Fields Place(Scenario scenario, Point point)
    {
        double[] pair = Pair(scenario, point);
        return scenario.Plane is null
            ? new() { ["x"] = pair[0], ["y"] = pair[1] }
            : new() { ["lat"] = pair[1], ["lon"] = pair[0] };
    }

    private static double[] Pair(Scenario scenario, Point point) => scenario.Plane?.ToDegrees(point) is { } degrees
        ? [Decimals.Round(degrees.X, DegreeResolution), Decimals.Round(degrees.Y, DegreeResolution)]
        : [point.X, point.Y];

    private static string ToJson(object? value) => JsonSerializer.Serialize(value, Readable);

    public static Fields Given(Fields fields) => new(fields.Where(field => field.Value is not null));
}
