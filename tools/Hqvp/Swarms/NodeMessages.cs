using System.Text.Json;
using System.Text.Json.Nodes;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Protocol;
using static Hqvp.Cli.Swarms.FlatJson;
using static Hqvp.Cli.Swarms.ScenarioSettings;

namespace Hqvp.Cli.Swarms;

/// <summary>A node's answer to <c>set</c>: its values now, or why it refused.</summary>
internal sealed record NodeAnswer(string Request, Agent? Values, string Error);

/// <summary>
/// The payloads that the tool reads and writes. A reader returns null for one that it cannot use, and lets through
/// only finite numbers and text that is safe to print.
/// </summary>
internal static class NodeMessages
{
    // Until a swarm has settings, the user's coordinates are taken to be the nodes'.
    private static readonly SwarmSettings NoSettings = new SettingsMessage([0, 0, 1, 0, 0, 1]).ToSettings();

    public static NodeStatus? ReadStatus(byte[] payload) =>
        StatusCodec.Decode(payload) is { State: string state } status && !state.Any(char.IsSurrogate)
            ? new(Printable(state), state == StatusCodec.Certified, Printable(status.Note ?? ""), status.Boot)
            : null;

    public static NodeHealth? ReadHealth(byte[] payload) => HealthCodec.Decode(payload) is { } counts
        ? new(
            counts[HealthCodec.SolveMillis],
            counts[HealthCodec.FreeHeap] is not 0 and int heap ? heap : null,
            counts[HealthCodec.Signal] is not 0 and int signal ? signal : null,
            counts[HealthCodec.Reconnects],
            counts[HealthCodec.Dropped])
        {
            SensorFault = Parse(payload)?.Text("sensorFault"),
        }
        : null;

    public static SettingsMessage? ReadSettings(byte[] payload, out string? fault)
    {
        SettingsMessage? settings = SettingsMessage.Decode(payload);
        bool usable = settings is not null && settings.Frame().UserOrigin.Length <= 2 * Limits.Magnitude
            && !(settings.InDegrees && Math.Abs(settings.OriginY) > 90);
        fault = usable ? null
            : payload is [> 3 and < (byte)' ' and var version, 0, 0, 0, ..]
                ? $"they are of version {version}, which needs a newer hqvp"
                : $"their {Names.Count(payload.Length, "byte")} are no settings message";
        return usable ? settings : null;
    }

    public static NodeAnswer? ReadAnswer(string id, byte[] payload, LocalFrame frame) =>
        SetCodec.DecodeAnswer(payload) switch
        {
            { Error: { } error } refusal => new(refusal.Request, null, Printable(error)),
            { } answer when answer.Values.All(float.IsFinite) => new(
                answer.Request,
                AgentValues.Of(answer.Values).ToAgent(id, frame, answer.Values[SetCodec.Share]) with
                {
                    Room = answer.Room is { } room ? Printable(room) : null,
                },
                ""),
            _ => null,
        };

    /// <summary>Reads an event, or the claim to it that <paramref name="claimant"/> published.</summary>
    public static SwarmEvent? ReadEvent(byte[] payload, SwarmSetup? setup, string? claimant = null)
    {
        JsonReader json = new(payload);
        JsonPoint point = new();
        (string? id, bool certified) = (null, false);
        while (json.Next())
        {
            id = json.Key != "id" ? id : json.IsNumber ? json.Raw : json.Text;
            certified |= json.Key == "certified" && json.Raw == "true";
            point.Take(json);
        }

        if (json.Failed || id is null || !point.TryResolve(setup?.Decoded ?? NoSettings))
        {
            return null;
        }

        Point at = FrameOf(setup).AsWritten(point.X, point.Y);
        return new(Printable(id), at, claimant is null ? [] : [new EventClaim(claimant, certified)]);
    }

    /// <summary>Reads a position as a robot's node does: of a waypoint's two pairs, the first counts.</summary>
    public static Point? ReadPoint(byte[] payload, SwarmSetup? setup, out string? fault)
    {
        JsonReader json = new(payload);
        JsonPoint point = new();
        while (json.Next())
        {
            if (!point.HasX || !point.HasY)
            {
                point.Take(json);
            }
        }

        fault = json.Failed ? "it is no flat JSON object"
            : point.TryResolve(setup?.Decoded ?? NoSettings) ? null
            : point.Fault;
        return fault is null ? FrameOf(setup).AsWritten(point.X, point.Y) : null;
    }

    /// <summary>The node with what its outline says, in the file's coordinates.</summary>
    public static NodeSnapshot WithOutline(this NodeSnapshot node, OutlineMessage? outline, SwarmSetup? setup)
    {
        // While new settings are on their way to it, a node is still in the room that it was in.
        Room? room = setup?.RoomWith(outline?.SettingsDigest ?? node.Record?.SettingsDigest)
            ?? (node.Room is { } name ? setup?.Site.FindRoom(name) : null);
        node = node with { Room = room?.Name };
        if (outline is null)
        {
            return node with { Outline = null, Cell = null, Reference = null, Listening = null };
        }

        LocalFrame frame = FrameOf(setup);
        Point at = frame.ToFile(outline.Agent.X, outline.Agent.Y);
        string[] neighbors = [.. outline.Neighbors.Select(neighbor => neighbor.Id)];
        Edge ToEdge(OutlineEdge edge) => new(
            at + new Point(edge.X, edge.Y),
            at + new Point(edge.ControlX, edge.ControlY),
            edge.Weight,
            edge.Owner < 0 ? null : neighbors[edge.Owner]);
        CellResult cell = new(
            outline.Agent.ToAgent(node.Id, frame, outline.Share).In(setup, node.Room),
            outline.Area,
            outline.Area > 0 ? frame.ToFile(outline.CentroidX, outline.CentroidY) : null,
            outline.Pieces,
            neighbors,
            [.. outline.Rings.Select(ring => new Ring([.. ring.Edges.Select(ToEdge)], ring.IsHole))])
        {
            CommRadius = outline.CommRadius,
            PeersHeard = outline.PeersHeard,
            Certified = node.Status?.Certified ?? false,
            Weighed = outline.Mass is (float mass, float x, float y)
                ? (mass, outline.Area > 0 ? frame.ToFile(x, y) : null)
                : null,
        };
        return node with
        {
            Outline = outline,
            Cell = cell,
            Reference = outline.Reference?.ToAgent(Ids.Reference, frame),
            Listening = setup?.DecodedIn(room) is { } settings
                && outline.Listening.ToBox(settings.Workspace) is var box
                ? new Box(frame.ToFile(box.MinX, box.MinY), frame.ToFile(box.MaxX, box.MaxY))
                : null,
        };
    }

    public static byte[] WriteSet(string request, NodeChange change, LocalFrame frame)
    {
        if (change.X is null != change.Y is null)
        {
            throw new BadInputException("A position needs both x and y.");
        }

        JsonObject command =
            change.Reset ? new() { ["request"] = request, ["reset"] = true } : new() { ["request"] = request };
        if (change.Room is not null)
        {
            command["room"] = change.Room;
        }

        return Write(
            command,
            ("x", change.X - frame.Origin.X),
            ("y", change.Y - frame.Origin.Y),
            ("xx", change.P?.Xx),
            ("xy", change.P?.Xy),
            ("yy", change.P?.Yy),
            ("mu", change.Mu),
            ("share", change.Share));
    }

    public static byte[] WriteEvent(string id, Point at, LocalFrame frame) =>
        Write(new() { ["id"] = id }, ("x", at.X - frame.Origin.X), ("y", at.Y - frame.Origin.Y));

    private static byte[] Write(JsonObject json, params (string Key, double? Value)[] numbers)
    {
        foreach ((string key, double? value) in numbers.Where(number => number.Value is not null))
        {
            json[key] = Math.Abs(value!.Value) <= Limits.Magnitude
                ? (float)value
                : throw new BadInputException($"{key} must be a number within {Limits.Magnitude:0e0} of zero.");
        }

        return JsonSerializer.SerializeToUtf8Bytes(json, FlatJson.Style);
    }

    public static Agent ToAgent(this AgentValues values, string id, LocalFrame frame, float share = 1)
    {
        Point at = frame.AsWritten(values.X, values.Y);
        (double xx, double xy, double yy) = (AsWritten(values.Xx), AsWritten(values.Xy), AsWritten(values.Yy));
        return new(id, at.X, at.Y, xx, xy, yy, AsWritten(values.Mu), AsWritten(share));
    }

    /// <summary>The agent as a scenario gives it: with a room only if its position does not say which.</summary>
    public static Agent In(this Agent agent, SwarmSetup? setup, string? room) => agent with
    {
        HasRange = setup?.HasRanges == true,
        Room = room is null || room == setup?.Site.RoomAt(agent.Position)?.Name ? null : room,
    };

    /// <summary>In the nodes' frame, and with no rounding to a shorter decimal.</summary>
    public static Agent Exactly(this AgentValues values, string id) =>
        new(id, values.X, values.Y, values.Xx, values.Xy, values.Yy, values.Mu);

    private static LocalFrame FrameOf(SwarmSetup? setup) => setup?.Frame ?? new(default(Point));
}
