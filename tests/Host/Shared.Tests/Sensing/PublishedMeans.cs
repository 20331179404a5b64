using System.Text;
using System.Text.Json;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Sensing;

/// <param name="Room">Null on an open floor.</param>
/// <param name="Rain">NaN for none.</param>
internal readonly record struct Gauge(string? Room, double Rain, double Mass);

/// <summary>What a subscriber knows of the rain on the floor and in each room, held against the truth.</summary>
internal sealed class PublishedMeans
{
    // A message that has not been repeated for 2.25 heartbeats has lost its leader.
    private const int StandsMillis = 9000;
    private const string Floor = "the floor";
    private const string Uncovered = "uncovered";

    private readonly SimulatedSwarm _swarm;
    private readonly Dictionary<string, (JsonElement Json, long At)> _latest = [];

    public PublishedMeans(SimulatedSwarm swarm)
    {
        _swarm = swarm;
        Listen("mean/rain", _ => Floor);
        Listen("room/+/mean/rain", topic => topic.Split('/')[^3]);
        Listen(Uncovered, _ => Uncovered);
    }

    public int MessageCount { get; private set; }

    /// <summary>Null if every mean that should be there is there, right and complete.</summary>
    public string? FindFault(Gauge[] gauges, double tolerance) =>
        Judge(gauges, tolerance, mayBeIncomplete: false) ?? JudgeUncovered(gauges);

    /// <summary>Null unless a mean says that it is complete and is wrong.</summary>
    public string? FindFalseClaim(Gauge[] gauges, double tolerance) => Judge(gauges, tolerance, mayBeIncomplete: true);

    private void Listen(string leaf, Func<string, string> keyOf) =>
        _swarm.Broker.Subscribe(SimulatedSwarm.TopicOf("+", leaf), (topic, payload) =>
        {
            MessageCount++;
            _latest[keyOf(topic)] = (Parse(Encoding.UTF8.GetString(payload)), _swarm.Now);
        });

    // One test damages messages.
    private static JsonElement Parse(string text)
    {
        try
        {
            return JsonElement.Parse(text);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    private JsonElement? Latest(string key) =>
        _latest.TryGetValue(key, out var last) && _swarm.Now - last.At < StandsMillis ? last.Json : null;

    private string? Judge(Gauge[] gauges, double tolerance, bool mayBeIncomplete)
    {
        Gauge[] counted = [.. gauges.Where(gauge => !double.IsNaN(gauge.Rain))];
        ILookup<string?, Gauge> byRoom = counted.ToLookup(gauge => gauge.Room);
        return _swarm.Rooms.Select(room => Judge(room.Room!, [.. byRoom[room.Room]], room.Workspace.Mass))
            .Append(Judge(Floor, counted, _swarm.Settings.Plan?.Mass ?? _swarm.SettingsInForce.Workspace.Mass))
            .FirstOrDefault(fault => fault is not null);

        string? Judge(string place, Gauge[] own, double mass)
        {
            if (Latest(place) is not { } json)
            {
                return mayBeIncomplete || own is [] ? null : $"no mean of {place} has been published";
            }

            if (!json.GetProperty("complete").GetBoolean())
            {
                return mayBeIncomplete || own is [] ? null : $"{json} of {place} is not complete";
            }

            double weight = own.Sum(gauge => gauge.Mass), mean = own.Sum(gauge => gauge.Rain * gauge.Mass) / weight;
            bool Fits(string key, double right, double within) =>
                json.GetProperty(key).ValueKind == JsonValueKind.Number
                && Math.Abs(json.GetProperty(key).GetDouble() - right) <= within;
            bool Is(string key, double right) => Fits(key, right, 1e-6 * Math.Abs(right));

            // The cells' rounding is a part of the floor, so it counts for more in the mean of a few slivers.
            double error = tolerance * Math.Max(weight, mass / 100);
            bool isRight = Fits("nodes", own.Length, 0) && Fits("weight", weight, error)
                && Fits("covered", weight / mass, 1e-3 + tolerance)
                && (own is [] || (Is("min", own.Min(gauge => gauge.Rain)) && Is("max", own.Max(gauge => gauge.Rain))
                    && (weight <= error || Fits("mean", mean, mean * error / weight))));
            return isRight ? null : $"{json} of {place} is not the mean {mean} of {own.Length} nodes on {weight}";
        }
    }

    private string? JudgeUncovered(Gauge[] gauges)
    {
        string[] empty = [.. _swarm.Rooms.Select(room => room.Room!).Except(gauges.Select(gauge => gauge.Room!))];
        string right = JsonSerializer.Serialize(new { count = empty.Length, rooms = empty.Take(16) });
        return _swarm.Rooms is [] || gauges is [] || Latest(Uncovered)?.ToString() == right
            ? null
            : $"the uncovered rooms are {right}, not {Latest(Uncovered)}";
    }
}
