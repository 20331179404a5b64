namespace Hqvp.Cli.Scenarios;

/// <summary>A point or a vector in the file's own coordinates.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double Length => double.Hypot(X, Y);

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    public static Point operator *(Point a, double factor) => new(a.X * factor, a.Y * factor);

    public double Dot(Point other) => X * other.X + Y * other.Y;

    public double Cross(Point other) => X * other.Y - Y * other.X;

    public override string ToString() => $"({X}, {Y})";
}
