using System;

namespace Hqvp.Goals
{
    /// <summary>What the goals need besides <see cref="Geometry.Floats"/>.</summary>
    internal static class Numbers
    {
        /// <summary>Greater than any length or cost, and still safe to add.</summary>
        internal const float Huge = 1e36f;

        /// <summary>Less than any that matters, and still safe to divide by.</summary>
        internal const float Tiny = 1e-30f;

        internal static float Length(float x, float y) => (float)Math.Sqrt((x * x) + (y * y));
    }
}
