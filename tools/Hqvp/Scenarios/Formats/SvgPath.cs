using System.Globalization;
using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>
/// Reads the data of an SVG path, and flattens its curves to about 0.1% of the area that they bound.
/// </summary>
internal sealed partial class SvgPath
{
    private const int StepsPerTurn = 128;

    // Ends that are nearer than this part of a subpath's extent meet, even if no Z says so.
    private const double GreatestGap = 1e-3;

    private readonly string _data;
    private readonly List<IReadOnlyList<Point>> _rings = [];
    private List<Point> _line = [default];
    private int _at, _corners;

    // The last curve's last control point, which a smooth curve of the same degree mirrors.
    private (int Degree, Point Point) _control;

    private SvgPath(string data) => _data = data;

    private Point Pen => _line[^1];

    /// <summary>The subpaths that are closed.</summary>
    public static List<IReadOnlyList<Point>> Rings(string data) => new SvgPath(data).ReadAll();

    /// <summary>Every number in a list such as "10,20 30-4".</summary>
    public static double[] Numbers(string text) =>
        [.. AnyNumber().Matches(text).Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture))];

    public static Point[] Ellipse(Point centre, Point radii) => [.. Enumerable.Range(0, StepsPerTurn)
        .Select(step => double.SinCosPi(2.0 * step / StepsPerTurn))
        .Select(turn => centre + new Point(radii.X * turn.CosPi, radii.Y * turn.SinPi))];

    [GeneratedRegex(@"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    private static partial Regex AnyNumber();

    private List<IReadOnlyList<Point>> ReadAll()
    {
        for (char command = ' '; SkipBlanks();)
        {
            // Numbers without a letter repeat the last command, and after a move they draw lines.
            command = char.IsAsciiLetter(_data[_at]) ? _data[_at++]
                : command switch { 'M' => 'L', 'm' => 'l', 'Z' or 'z' => ' ', _ => command };
            Draw(command);
            FloorRules.RequireFewCorners(_corners + _line.Count);
        }

        EndSubpath(closed: false, next: default);
        return _rings;
    }

    private void Draw(char command)
    {
        Point from = char.IsLower(command) ? Pen : default;
        Point ReadPoint() => from + new Point(ReadNumber(), ReadNumber());
        (int degree, Point control) = _control;
        Point Mirrored(int wanted) => degree == wanted ? Pen * 2 - control : Pen;
        _control = default;
        switch (char.ToUpperInvariant(command))
        {
            case 'M': EndSubpath(closed: false, next: ReadPoint()); break;
            case 'Z': EndSubpath(closed: true, next: _line[0]); break;
            case 'L': _line.Add(ReadPoint()); break;
            case 'H': _line.Add(Pen with { X = from.X + ReadNumber() }); break;
            case 'V': _line.Add(Pen with { Y = from.Y + ReadNumber() }); break;
            case 'C': AddCurve(Pen, ReadPoint(), ReadPoint(), ReadPoint()); break;
            case 'S': AddCurve(Pen, Mirrored(3), ReadPoint(), ReadPoint()); break;
            case 'Q': AddCurve(Pen, ReadPoint(), ReadPoint()); break;
            case 'T': AddCurve(Pen, Mirrored(2), ReadPoint()); break;
            case 'A': AddArc(new(ReadNumber(), ReadNumber()), ReadNumber(), ReadFlag(), ReadFlag(), ReadPoint()); break;
            default: throw Broken("a command");
        }
    }

    private void EndSubpath(bool closed, Point next)
    {
        (Point min, Point max) = Polygon.Bounds(_line);
        if (_line.Count >= 3 && (closed || (Pen - _line[0]).Length <= GreatestGap * (max - min).Length))
        {
            _rings.Add(_line);
            _corners += _line.Count;
        }

        _line = [next];
    }

    /// <summary>A Bézier curve of any degree, in the more steps the more it bends.</summary>
    private void AddCurve(params Point[] points)
    {
        double bend = points.Skip(2).Select((point, i) => (points[i] - points[i + 1] * 2 + point).Length).Max();
        double length = points.Zip(points.Skip(1), (from, to) => (to - from).Length).Sum();
        int steps = bend > 0 && double.IsFinite(length) ? 1 + (int)(StepsPerTurn / 2 * Math.Sqrt(bend / length)) : 1;
        for (int step = 1; step < steps; step++)
        {
            Point[] between = points;
            while (between.Length > 1)
            {
                between = [.. between.Zip(between.Skip(1), (from, to) => from + (to - from) * ((double)step / steps))];
            }

            _line.Add(between[0]);
        }

        _line.Add(points[^1]);
        _control = (points.Length - 1, points[^2]);
    }

    /// <summary>
    /// An elliptical arc. It is worked out where the ellipse is the unit circle, from the chord's middle.
    /// </summary>
    private void AddArc(Point radii, double degrees, bool isLarge, bool turnsForward, Point end)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        (Point along, Point across) = (new(cos, sin), new(-sin, cos));
        (Point middle, Point half) = ((Pen + end) * 0.5, (Pen - end) * 0.5);
        radii = new(Math.Abs(radii.X), Math.Abs(radii.Y));
        Point start = new(half.Dot(along) / radii.X, half.Dot(across) / radii.Y);
        if (start.Length is > 0 and < double.PositiveInfinity)
        {
            // Radii that are too short for the chord grow until they fit.
            double growth = Math.Max(1, start.Length);
            (start, radii) = (start * (1 / growth), radii * growth);
            double sine = Math.Min(1, start.Length), offset = Math.Sqrt(1 - sine * sine) / sine;
            Point centre = new Point(start.Y, -start.X) * (isLarge == turnsForward ? -offset : offset);
            double sweep = isLarge ? Math.Tau - 2 * Math.Asin(sine) : 2 * Math.Asin(sine);
            double first = Math.Atan2(start.Y - centre.Y, start.X - centre.X);
            int steps = (int)Math.Ceiling(sweep / Math.Tau * StepsPerTurn);
            for (int step = 1; step < steps; step++)
            {
                (double y, double x) = Math.SinCos(first + (turnsForward ? sweep : -sweep) * step / steps);
                _line.Add(middle + along * ((centre.X + x) * radii.X) + across * ((centre.Y + y) * radii.Y));
            }
        }

        _line.Add(end);
    }

    private bool SkipBlanks()
    {
        while (_at < _data.Length && (char.IsWhiteSpace(_data[_at]) || _data[_at] == ','))
        {
            _at++;
        }

        return _at < _data.Length;
    }

    private double ReadNumber()
    {
        Match number = SkipBlanks() && AnyNumber().Match(_data, _at) is var found && found.Success && found.Index == _at
            ? found
            : throw Broken("a number");
        _at += number.Length;
        return double.Parse(number.Value, CultureInfo.InvariantCulture);
    }

    // Flags need nothing between them, as in "a1 1 0 011 1".
    private bool ReadFlag() => SkipBlanks() && _data[_at] is '0' or '1' ? _data[_at++] == '1' : throw Broken("0 or 1");

    private BadInputException Broken(string expected) =>
        new($"the path's data needs {expected} at character {_at + 1}, not {Quote.Of(_data[_at..])}");
}
