using System.Collections.ObjectModel;
using Hqvp.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>How far an agent senses: along a heading in degrees anticlockwise from the x axis, and across it.</summary>
internal readonly record struct SensingRange(double Along, double Across, double Degrees = 0)
{
    public bool IsRound => Along == Across;

    public static SensingRange Round(double range) => new(range, range);

    /// <summary>The value of the key "range" in JSON.</summary>
    public object AsWritten() => IsRound ? Along : new { along = Along, across = Across, degrees = Degrees };
}

/// <summary>An agent: its position, its matrix P, its gain, and its weight when areas are balanced.</summary>
internal sealed record Agent(
    string Id, double X, double Y, double Xx = 1, double Xy = 0, double Yy = 1, double Mu = 0, double Share = 1)
{
    // What a node's floats keep of a range.
    private const int RangeDigits = 7;

    /// <summary>The rival that costs 1 everywhere, and so takes what no range reaches: agent 0 with lambda 0.</summary>
    public static readonly Agent OutOfRange = new(Ids.Reference, 0, 0, 0, 0, 0, Mu: 1);

    /// <summary>What the agent's virtual node reports, by name.</summary>
    public IReadOnlyDictionary<string, double> Readings { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The units of those readings that have one.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The room that the file names, if any. <see cref="Scenario.RoomOf"/> says which it is in.</summary>
    public string? Room { get; init; }

    /// <summary>Whether the cell ends where the cost reaches 1.</summary>
    public bool HasRange { get; init; }

    /// <summary>The range that P stands for, with the longer axis first; null for an agent without one.</summary>
    public SensingRange? Range => HasRange
        ? new(
            Decimals.Significant(1 / Math.Sqrt(LeastEigenvalue), RangeDigits),
            Decimals.Significant(1 / Math.Sqrt(GreatestEigenvalue), RangeDigits),
            Math.Round(LongAxisDegrees, 4) + 0.0)
        : null;

    /// <summary>The seconds between readings, if the file says.</summary>
    public double? Every { get; init; }

    /// <summary>Whether its board sleeps between readings, and so runs no node.</summary>
    public bool Sleep { get; init; }

    /// <summary>Whether it is a robot that is sent waypoints and reports its own position.</summary>
    public bool Robot { get; init; }

    public IReadOnlyList<Sensor> Sensors { get; init; } = [];

    /// <summary>Whether its values come from other makers' devices, so that it has no board.</summary>
    public bool HasMqttSensors => Sensors.Any(sensor => sensor.Type == Sensor.Mqtt);

    public Point Position => new(X, Y);

    public double GreatestEigenvalue => (Xx + Yy) / 2 + double.Hypot((Xx - Yy) / 2, Xy);

    // From the determinant, since the difference of the two terms above cancels for a needle.
    public double LeastEigenvalue => (Xx * Yy - Xy * Xy) / GreatestEigenvalue;

    /// <summary>The direction in which cost grows slowest, in degrees anticlockwise from the x axis.</summary>
    public double LongAxisDegrees => double.RadiansToDegrees(Math.Atan2(-2 * Xy, Yy - Xx)) / 2;

    /// <summary>Null if the agent has no reading of that name.</summary>
    public double? Reading(string name) => Readings.TryGetValue(name, out double value) ? value : null;

    public Agent MovedTo(Point place) => this with { X = place.X, Y = place.Y };

    /// <summary>The matrix P times a vector.</summary>
    public Point Times(Point vector) => new(Xx * vector.X + Xy * vector.Y, Xy * vector.X + Yy * vector.Y);

    /// <summary>Points anticlockwise round the ellipse on which the cost is 1. The gain must be less.</summary>
    public IEnumerable<Point> Reach(int count)
    {
        (double sin, double cos) = double.SinCosPi(LongAxisDegrees / 180);
        Point along = new Point(cos, sin) * Math.Sqrt((1 - Mu) / LeastEigenvalue);
        Point across = new Point(-sin, cos) * Math.Sqrt((1 - Mu) / GreatestEigenvalue);
        return Enumerable.Range(0, count).Select(step => double.SinCosPi(2.0 * step / count))
            .Select(turn => Position + along * turn.CosPi + across * turn.SinPi);
    }

    public double Cost(Point point)
    {
        (double x, double y) = point - Position;
        return Xx * x * x + 2 * Xy * x * y + Yy * y * y + Mu;
    }
}
