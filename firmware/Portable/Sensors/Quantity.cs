using Hqvp.Sensing;

namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>One thing that a sensor measures, and how it is reported.</summary>
    internal sealed class Quantity
    {
        private readonly string _unit;
        private readonly float _least, _most, _tolerance;
        private float _offset;

        /// <param name="least">Below this, and above <paramref name="most"/>, a value is a fault.</param>
        /// <param name="tolerance">See <see cref="Reading.Tolerance"/>.</param>
        internal Quantity(string name, string unit, float least, float most, float tolerance = 0)
        {
            Reading.CheckName(name);
            Kind = Name = name;
            _unit = unit;
            _least = least;
            _most = most;
            _tolerance = tolerance;
        }

        /// <summary>The driver's name for it.</summary>
        internal string Kind { get; }

        /// <summary>The name that it is reported under; empty if the settings leave it out.</summary>
        internal string Name { get; private set; }

        internal static Quantity Temperature(float least, float most) =>
            new("temperature", "°C", least, most, tolerance: 2);

        internal static Quantity Humidity() => new("humidity", "%", 0, 100, tolerance: 10);

        internal void Adjust(string name, float offset)
        {
            if (name.Length > 0)
            {
                Reading.CheckName(name);
            }

            Name = name;
            _offset = offset;
        }

        // "<=" is false for NaN on a board too; ">=" is not.
        internal bool Allows(float value) => _least <= value && value <= _most;

        internal Reading ToReading(float value) => new(Name, value + _offset, _unit, _tolerance);
    }
}
