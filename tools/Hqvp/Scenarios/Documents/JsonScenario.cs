using System.Text.Json;
using Hqvp.Cli.Scenarios.Tables;
using static Hqvp.Cli.Scenarios.ScenarioFile;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>Reads the scenario format. An unknown key gets only a warning, unless it looks misspelt.</summary>
internal static class JsonScenario
{
    // A slip in one of these is refused. The near spellings of the other keys, such as "sensor", mean something else.
    private static readonly string[] GuardedRootKeys =
        ["workspace", "obstacles", "density", "reference", "origin", "agents"];

    private static readonly string[] GuardedAgentKeys =
        ["id", "x", "y", "lat", "lon", "p", "axes", "covariance", "mu", "share", "readings"];

    private static readonly string[] EquipmentKeys = ["every", "sleep", "robot", "sensors"];
    private static readonly string[] RootKeys = [.. GuardedRootKeys, "rooms", "backdrop"];
    private static readonly string[] AgentKeys = [.. GuardedAgentKeys, "room", "range", .. EquipmentKeys];

    public static Draft Read(JsonElement root, ReadOptions options)
    {
        if (options.AllowNoAgents && root.Member("agents") is var given && (given?.IsList() ?? true)
            && given?.Items().Any() != true)
        {
            return WithSite(new([]) { InDegrees = root.Member("origin") is not null }, root, "agents");
        }

        JsonElement agents = root.Member("agents")!.Value;
        if (!agents.IsObject() && !agents.RequireItems("\"agents\"", Limits.Agents).Any())
        {
            throw new BadInputException("\"agents\" is empty");
        }

        foreach ((int index, JsonElement agent) in agents.Items().Index())
        {
            At(Place(agent, index), () => JsonFields.RequireNoTypo(agent, GuardedAgentKeys));
        }

        // Agents with keys of another program's, or under options for tables, are read as a table is.
        bool isOwn = options is { Columns: null, Floor: null } && agents.IsList() && agents.Items().All(IsOwn);
        return WithSite(isOwn ? ReadAgents(agents) : ReadAsTable(agents, options), root, "agents");
    }

    /// <summary>Adds what a document says beside its agents, which stand under <paramref name="agentsKey"/>.</summary>
    public static Draft WithSite(Draft draft, JsonElement root, string agentsKey)
    {
        if (agentsKey == "")
        {
            return draft;
        }

        // In another program's file these keys may mean something else, and only the walls are worth the risk.
        bool isScenario = agentsKey == "agents";
        string[] keys = isScenario ? RootKeys : ["workspace", "obstacles", agentsKey];
        JsonFields fields = new(root, allowOthers: true, keys);
        if (isScenario)
        {
            JsonFields.RequireNoTypo(root, GuardedRootKeys);
        }

        draft = draft with
        {
            Walls = JsonSite.ReadWalls(fields["workspace"], fields["obstacles"]),
            Rooms = fields["rooms"] is { } rooms ? JsonSite.ReadRooms(rooms) : [],
            Backdrop = fields["backdrop"] is { } image ? At("backdrop", () => JsonSite.ReadBackdrop(image)) : null,
            Reference = fields["reference"] is { } at ? At("reference", () => JsonSite.ReadReference(at)) : null,
            Density = fields["density"] is { } map
                ? At("density", () => JsonSite.ReadDensity(map, draft.InDegrees))
                : null,
            Origin = fields["origin"] is { } origin && draft.InDegrees ? JsonSite.ReadOrigin(origin) : null,
        };
        List<string> unused =
            fields["origin"] is null || draft.InDegrees ? fields.Others : [.. fields.Others, "origin"];
        return unused.Count == 0 ? draft : draft.Warn($"keys not used: {Quote.List(unused.Select(Quote.Of))}");
    }

    private static bool IsOwn(JsonElement agent) => agent.IsObject() && Has(agent, "x", "y") != Has(agent, "lat", "lon")
        && agent.Members().All(member => AgentKeys.Contains(member.Name, StringComparer.OrdinalIgnoreCase))
        && (!Has(agent, EquipmentKeys) || IsEquipped(agent));

    // In another program's file, "robot" may hold a name and "sensors" a count.
    private static bool IsEquipped(JsonElement agent) =>
        (agent.Member("sensors") is { } sensors && sensors.IsList() && sensors.Items().All(item => item.IsObject()))
        || JsonFields.ParseNumber($"{agent.Member("every")}") is not null
        || bool.TryParse($"{agent.Member("sleep")}", out _) || bool.TryParse($"{agent.Member("robot")}", out _);

    /// <summary>A table has no place for equipment, so that is taken out first and given back by id.</summary>
    private static Draft ReadAsTable(JsonElement agents, ReadOptions options)
    {
        Dictionary<string, JsonElement> equipped = [];
        Dictionary<string, JsonElement> Bare(JsonElement agent, string id)
        {
            equipped[id] = agent;
            return agent.Members().ExceptBy(EquipmentKeys, member => member.Name, StringComparer.OrdinalIgnoreCase)
                .ToDictionary(member => member.Name, member => member.Value);
        }

        object[] items = [.. agents.Items().Select(
            object (agent) => agent.Member("id") is { } id && IsEquipped(agent) ? Bare(agent, $"{id}") : agent)];
        Draft draft = TableScenario.Read(
            RecordTable.Of(equipped.Count == 0 ? agents : JsonSerializer.SerializeToElement(items), options), options);
        return draft with
        {
            Agents = [.. draft.Agents.Select(agent => equipped.TryGetValue(agent.Id, out JsonElement keys)
                ? At($"agent \"{agent.Id}\"", () => agent.WithEquipment(new(keys, allowOthers: true, EquipmentKeys)))
                : agent)],
        };
    }

    private static bool Has(JsonElement agent, params string[] keys) => keys.Any(key => agent.Member(key) is not null);

    private static string Place(JsonElement agent, int index) =>
        agent.Member("id") is { ValueKind: JsonValueKind.String } id
            ? $"agent {Quote.Of(id.GetString()!)}"
            : $"agent {index + 1}";

    private static Draft ReadAgents(JsonElement list)
    {
        bool inDegrees = Has(list[0], "lat", "lon");
        List<Agent> agents = [.. list.Items().Select(
            (agent, index) => At(Place(agent, index), () => ReadAgent(new(agent, AgentKeys), inDegrees)))];
        SwarmRules.RequireDistinctIds(agents, index => $"agent {index + 1}");
        return new(agents) { InDegrees = inDegrees };
    }

    private static Agent ReadAgent(JsonFields fields, bool inDegrees)
    {
        string id = fields.Text("id");
        AgentRules.RequireId(id);
        double? mu = fields.OptionalNumber("mu");
        (double x, double y) = fields.Position(inDegrees);
        Agent agent = new Agent(id, x, y, Mu: mu ?? 0).WithShare(fields.OptionalNumber("share") ?? 1);
        agent = fields["readings"] is { } readings ? WithReadings(agent, readings) : agent;
        agent = agent.WithEquipment(fields) with { Room = fields.OptionalText("room") };
        if (fields["range"] is { } range)
        {
            return (fields["p"] ?? fields["axes"] ?? fields["covariance"]) is null
                ? agent.WithRange(ReadRange(range))
                : throw new BadInputException(
                    "\"range\" sets the metric, so leave out \"p\", \"axes\" and \"covariance\"");
        }

        switch (fields["p"], fields["axes"], fields["covariance"])
        {
            case (null, null, null):
                return agent;
            case ({ } matrix, null, null):
                double[] p = JsonFields.Numbers(matrix, "\"p\"", "xx", "xy", "yy");
                return agent.WithMatrix(p[0], p[1], p[2]);
            case (null, { } element, null):
                return At("axes", () =>
                {
                    JsonFields axes = new(element, "along", "across", "degrees");
                    return agent.WithAxes(
                        axes.Number("along"), axes.Number("across"), axes.OptionalNumber("degrees") ?? 0);
                });
            case (null, null, { } covariance) when mu is null:
                double[] sigma = JsonFields.Numbers(covariance, "\"covariance\"", "xx", "xy", "yy");
                return agent.WithCovariance(sigma[0], sigma[1], sigma[2]);
            case (null, null, _):
                throw new BadInputException("\"covariance\" sets the gain too, so leave out \"mu\"");
            default:
                throw new BadInputException("give only one of \"p\", \"axes\" and \"covariance\"");
        }
    }

    private static SensingRange ReadRange(JsonElement range) => range.IsObject()
        ? At("range", () =>
        {
            JsonFields axes = new(range, "along", "across", "degrees");
            return new SensingRange(axes.Number("along"), axes.Number("across"), axes.OptionalNumber("degrees") ?? 0);
        })
        : SensingRange.Round(JsonFields.ToNumber(range, "\"range\""));

    private static Agent WithReadings(Agent agent, JsonElement readings) => readings.IsObject()
        ? agent.WithReadings(
            readings.Members().Where(reading => reading.Value.ValueKind != JsonValueKind.Null)
                .Select(reading => (reading.Name, reading.Value.ToString())),
            (text, name) => Limits.RequireNumber(JsonFields.ParseNumber(text), name, Quote.Of(text)))
        : throw new BadInputException(
            $"\"readings\" must be an object such as {{\"rain\": 4.2}}, not {JsonFields.Describe(readings)}");
}
