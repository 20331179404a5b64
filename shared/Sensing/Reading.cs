using System;
using Hqvp.Geometry;

namespace Hqvp.Sensing
{
    /// <summary>One named value that a sensor has measured.</summary>
    public sealed class Reading
    {
        /// <summary>The most characters in a unit.</summary>
        public const int MaxUnitLength = 16;

        internal const float MaxValue = 1e18f;

        /// <summary>Names a value.</summary>
        /// <param name="name">1 to 32 ASCII letters, digits, hyphens and underscores.</param>
        /// <param name="value">NaN, or a value beyond ±1e18, says that the sensor has none.</param>
        /// <param name="unit">For people to read. Nodes do not convert, so one name needs one unit everywhere.</param>
        /// <param name="tolerance">
        /// A difference from the neighbours that never counts as standing out. 0 stands for 5% of their value.
        /// </param>
        /// <exception cref="ArgumentException">The name, the unit or the tolerance is not valid.</exception>
        public Reading(string name, float value, string unit = "", float tolerance = 0)
        {
            CheckName(name);
            if (unit == null || unit.Length > MaxUnitLength)
            {
                throw new ArgumentException("a unit has at most 16 characters");
            }

            if (!Floats.InRange(tolerance) || tolerance < 0)
            {
                throw new ArgumentException("a tolerance is a number that is not negative");
            }

            Name = name;
            Value = Floats.InRange(value) ? value : float.NaN;
            Unit = unit;
            Tolerance = tolerance;
        }

        /// <summary>What was measured.</summary>
        public string Name { get; }

        /// <summary>The value, or NaN if there is none.</summary>
        public float Value { get; }

        /// <summary>The unit, which may be empty.</summary>
        public string Unit { get; }

        /// <summary>A difference from the neighbours that never counts as standing out; 0 for the default.</summary>
        public float Tolerance { get; }

        internal static void CheckName(string name)
        {
            if (name == null || !Ids.IsValid(name))
            {
                throw new ArgumentException("a name is 1 to 32 ASCII letters, digits, - and _");
            }
        }
    }
}
