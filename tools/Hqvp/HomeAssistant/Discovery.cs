using System.Text.Json;
using System.Text.Json.Nodes;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Protocol;

namespace Hqvp.Cli.HomeAssistant;

/// <summary>Home Assistant's MQTT discovery for one swarm, whose nodes and rooms are each a device.</summary>
internal sealed class Discovery(string prefix, SwarmTopics topics)
{
    // A mean is repeated every heartbeat. This allows for the death of the node that publishes it.
    private const int HeartbeatsToExpire = 8;

    private const string IsAlive = "value_json is defined and value_json.state != 'offline'";
    private const string IsWatched = "value_json is defined and value_json.get('watching')";

    private static readonly (string Key, string Label)[] Summaries =
        [("mean", "Mean"), ("min", "Least"), ("max", "Greatest")];

    private static readonly (string Key, string Name, string? Unit, string? DeviceClass, string StateClass)[] Health =
    [
        ("signal", "Signal", "dBm", "signal_strength", "measurement"),
        ("freeHeap", "Free heap", "B", "data_size", "measurement"),
        ("solveMillis", "Solve time", "ms", "duration", "measurement"),
        ("reconnects", "Reconnects", null, null, "total_increasing"),
    ];

    /// <summary>Matches the swarm's discovery topics and no others.</summary>
    public string Filter => $"{prefix}/+/{SwarmKey}/+/config";

    private string SwarmKey => Key("hqvp", topics.Swarm);

    private Device WholeSwarm => new([], SwarmKey, $"{topics.Swarm} swarm", "nanoHqvp swarm", Area: null);

    /// <summary>Tells whether a discovery topic is about a node or a room that the swarm no longer has.</summary>
    public static Func<string, bool> RetiredFrom(SwarmSnapshot swarm)
    {
        HashSet<string> present =
        [
            .. swarm.Nodes.Select(node => Key("node", node.Id)),
            .. swarm.Missing.Select(agent => Key("node", agent.Id)),
            .. swarm.Rooms.Select(room => Key("room", room.Room.Id)),
        ];
        return topic => topic.Split('/')[^2].Split('_') is [("node" or "room") and string kind, string id, ..]
            && !present.Contains($"{kind}_{id}");
    }

    /// <summary>Changes whenever <see cref="Describe"/> would, and is much cheaper.</summary>
    public static string Fingerprint(SwarmSnapshot swarm) => string.Join(
        '\n',
        [
            $"{swarm.Settings?.Digest} {swarm.Settings?.Decoded?.HeartbeatMillis}",
            .. swarm.Rooms.Select(room => room.Room.Name),
            .. swarm.Nodes.Select(node => $"{node.Id} {node.Room} {node.IsLeastPeer} {node.Report is null} "
                + $"{node.IsVirtual} {node.IsOnline} "
                + string.Join(' ', node.Readings.Select(one => (one.Key, one.Value.Unit)))),
        ]);

    /// <param name="hasAlarms">Whether an hqvp keeps the swarm's <see cref="Alarms"/>.</param>
    public IEnumerable<Message> Describe(SwarmSnapshot swarm, byte[] settings, TimeSpan heartbeat, bool hasAlarms)
    {
        int expiry = (int)Math.Ceiling(HeartbeatsToExpire * heartbeat.TotalSeconds);
        Message[] alarms = !hasAlarms ? [] :
        [
            Entity("binary_sensor", WholeSwarm, ["dead"], "Dead node", AnyAlarm("dead")),
            .. swarm.Rooms.Take(1).Select(_ => Entity(
                "binary_sensor", WholeSwarm, ["uncovered"], "Uncovered room", AnyAlarm("uncovered"))),
        ];
        return
        [
            Entity("select", WholeSwarm, ["goal"], "Goal", GoalSelector.Describe(topics.Settings, settings)),
            .. alarms,
            .. DescribeMeans(WholeSwarm, null, swarm.Nodes, expiry),
            .. swarm.Rooms.SelectMany(room => DescribeRoom(room.Room, swarm, expiry, hasAlarms)),
            .. swarm.Nodes.SelectMany(DescribeNode),
        ];
    }

    /// <summary>Joins names with _, and spells them so that no two lists of names give the same key.</summary>
    private static string Key(params string[] names) =>
        string.Join('_', names.Select(name => name.Replace("-", "--").Replace("_", "-u").Replace("$", "-s")));

    // Home Assistant shows None as unknown. A cleared topic has no value_json.
    private static string Field(string key) => $"{{{{ value_json.get('{key}') if value_json is defined else None }}}}";

    private static string Choice(string condition, string yes = "ON", string no = "OFF") =>
        $"{{{{ '{yes}' if {condition} else '{no}' }}}}";

    private static string Flag(string key) => Choice($"value_json is defined and value_json.get('{key}')");

    private static JsonObject State(string topic, string template, string? deviceClass = null) =>
        new() { ["state_topic"] = topic, ["value_template"] = template, ["device_class"] = deviceClass };

    private static JsonObject Measurement(string topic, string key, string unit, string name = "")
    {
        JsonObject sensor = State(topic, Field(key), (name.ToLowerInvariant(), unit) switch
        {
            (_, "°C" or "°F") => "temperature",
            ("co2", "ppm") => "carbon_dioxide",
            ("humidity" or "moisture", "%") => name.ToLowerInvariant(),
            _ => null,
        });
        sensor["state_class"] = "measurement";
        sensor["unit_of_measurement"] = unit == "" ? null : unit;
        return sensor;
    }

    private static JsonObject While(string topic, string condition, JsonObject entity)
    {
        entity["availability_topic"] = topic;
        entity["availability_template"] = Choice(condition, "online", "offline");
        return entity;
    }

    private JsonObject Alarm(string template) =>
        While(topics.Alarms, IsWatched, State(topics.Alarms, template, "problem"));

    // A list that has been cut short says nothing of the rooms that it lacks.
    private JsonObject RoomAlarm(Room room) => Alarm(
        $"{{{{ None if value_json is not defined else 'ON' if '{room.Id}' in value_json.get('uncovered', []) else "
        + "None if 'moreUncovered' in value_json else 'OFF' }}");

    /// <summary>Is on while one of the alarms' lists has an entry, and shows that list as an attribute.</summary>
    private JsonObject AnyAlarm(string list)
    {
        JsonObject alarm = Alarm(Flag(list));
        alarm["json_attributes_topic"] = topics.Alarms;
        alarm["json_attributes_template"] =
            $"{{{{ {{'{list}': value_json.get('{list}', []) if value_json is defined else []}} | tojson }}}}";
        return alarm;
    }

    // The wildcard follows whichever node is the leader of the means.
    private IEnumerable<Message> DescribeMeans(Device device, Room? room, IReadOnlyList<NodeSnapshot> nodes, int expiry)
    {
        foreach (string name in nodes.SelectMany(node => node.Readings.Keys).Distinct())
        {
            string unit = ReadingWarnings.UnitOf(name, nodes);
            foreach ((string key, string label) in Summaries)
            {
                JsonObject sensor = Measurement(topics.Mean(room?.Id, name), key, unit, name);
                sensor["expire_after"] = expiry;
                yield return Entity("sensor", device, [key, name], $"{label} {name}", sensor);
            }
        }
    }

    private IEnumerable<Message> DescribeRoom(Room room, SwarmSnapshot swarm, int expiry, bool hasAlarms)
    {
        bool isRest = room.Id == Room.Rest;
        Device device = new(
            ["room", room.Id],
            $"{SwarmKey}_{Key("room", room.Id)}",
            isRest ? $"{topics.Swarm} rest of the floor" : room.Name,
            "nanoHqvp room",
            isRest ? null : room.Name);
        IEnumerable<Message> means =
            DescribeMeans(device, room, [.. swarm.Nodes.Where(node => node.Room == room.Name)], expiry);
        JsonObject alarm = hasAlarms ? RoomAlarm(room) : NodesAlarm(room, expiry);
        return isRest ? means : means.Append(Entity("binary_sensor", device, ["uncovered"], "Uncovered", alarm));
    }

    // The nodes name only the first few uncovered rooms, and then the others are unknown.
    private JsonObject NodesAlarm(Room room, int expiry)
    {
        JsonObject alarm = State(
            topics.Node("+", ReadingMessages.UncoveredLeaf),
            $"{{{{ 'ON' if '{room.Id}' in value_json.rooms else "
                + "'OFF' if value_json['count'] == value_json.rooms | length "
                + "else None }}",
            "problem");
        alarm["expire_after"] = expiry;
        return alarm;
    }

    private IEnumerable<Message> DescribeNode(NodeSnapshot node)
    {
        string id = node.Id, status = topics.Node(id, Topics.Status), readings = topics.Node(id, ReadingMessages.Leaf);
        Device device = new(
            ["node", id],
            $"{SwarmKey}_{Key(id)}",
            $"{topics.Swarm} {id}",
            "nanoHqvp node",
            node.Room == Room.Rest ? null : node.Room);

        // What a dead node left on the broker is not shown, except for its status, which says "offline".
        Message WhileAlive(string component, string[] subject, string name, JsonObject entity) =>
            Entity(component, device, subject, name, While(status, IsAlive, entity));

        string state = node.Report is null ? Field("state") : Choice(IsAlive, "asleep", "offline");
        yield return Entity("sensor", device, ["state"], "State", State(status, state));
        yield return Entity(
            "binary_sensor", device, ["dead"], "Dead", State(status, Choice(IsAlive, "OFF", "ON"), "problem"));
        if (node.IsLeastPeer)
        {
            yield break;
        }

        yield return Entity("binary_sensor", device, ["certified"], "Certified", State(status, Flag("certified")));
        yield return WhileAlive("sensor", ["area"], "Area", Measurement(topics.Node(id, Topics.Cell), "area", ""));
        foreach ((string name, Reading reading) in node.Readings)
        {
            yield return WhileAlive("sensor", ["reading", name], name, Measurement(readings, name, reading.Unit, name));
            yield return WhileAlive(
                "binary_sensor",
                ["outlier", name],
                $"{name} stands out",
                State(readings, Flag($"{name}.outlier"), "problem"));
        }

        foreach ((string key, string name, JsonObject sensor) in Diagnostics(node))
        {
            sensor["entity_category"] = "diagnostic";
            yield return node.Report is null
                ? WhileAlive("sensor", [key], name, sensor)
                : Entity("sensor", device, [key], name, sensor);
        }
    }

    // The health of a node that hqvp runs for a device would say nothing about the device.
    private IEnumerable<(string Key, string Name, JsonObject Sensor)> Diagnostics(NodeSnapshot node)
    {
        static string Fault(string key) =>
            $"{{{{ value_json.get('{key}', 'ok') if value_json is defined else None }}}}";

        if (node.Report is not null)
        {
            string report = topics.Node(node.Id, SleepReport.Leaf);
            const string Time =
                "{{ as_datetime(value_json.time) if value_json is defined and 'time' in value_json else None }}";
            yield return ("report", "Last report", State(report, Time, "timestamp"));
            yield return ("fault", "Sensors", State(report, Fault("fault")));
        }
        else if (!node.IsVirtual)
        {
            string health = topics.Node(node.Id, Topics.Health);
            yield return ("fault", "Sensors", State(health, Fault("sensorFault")));
            foreach ((string key, string name, string? unit, string? deviceClass, string stateClass) in Health)
            {
                JsonObject sensor = Measurement(health, key, unit ?? "");
                (sensor["device_class"], sensor["state_class"]) = (deviceClass, stateClass);
                yield return (key, name, sensor);
            }
        }
    }

    private Message Entity(string component, Device device, string[] subject, string name, JsonObject config)
    {
        string key = Key([.. device.Path, .. subject]);
        JsonObject about = new()
        {
            ["identifiers"] = new JsonArray(device.Identifier),
            ["name"] = device.Name,
            ["model"] = device.Model,
        };
        if (device.Area is not null)
        {
            about["suggested_area"] = device.Area;
        }

        config["name"] = name;
        config["unique_id"] = $"{SwarmKey}_{key}";
        config["origin"] = new JsonObject { ["name"] = "hqvp" };
        config["device"] = about;
        byte[] payload = JsonSerializer.SerializeToUtf8Bytes(
            config.Where(field => field.Value is not null).ToDictionary(), FlatJson.Style);
        return new($"{prefix}/{component}/{SwarmKey}/{key}/config", payload, Retain: true);
    }

    /// <param name="Path">What the keys of its entities start with.</param>
    private sealed record Device(string[] Path, string Identifier, string Name, string Model, string? Area);
}
