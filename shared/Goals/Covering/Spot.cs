using Hqvp.Geometry;

namespace Hqvp.Goals.Covering
{
    /// <summary>A point. Shared code has no structs, which the interpreter allocates anyway.</summary>
    internal sealed class Spot
    {
        internal readonly float X;
        internal readonly float Y;

        internal Spot(float x, float y)
        {
            X = x;
            Y = y;
        }

        internal float DistanceFrom(Spot other) => Numbers.Length(X - other.X, Y - other.Y);

        /// <summary>What the point costs an agent at another, without its gain.</summary>
        internal float CostFrom(Spot other, Metric metric)
        {
            float dx = X - other.X, dy = Y - other.Y;
            return (((metric.Xx * dx) + (2 * metric.Xy * dy)) * dx) + (metric.Yy * dy * dy);
        }

        /// <summary>The point at a part of the way to another.</summary>
        internal Spot Towards(Spot other, float part) => new(X + (part * (other.X - X)), Y + (part * (other.Y - Y)));
    }
}
