using System;

namespace Hqvp.Firmware.Portable.Sensors.Drivers
{
    /// <summary>A voltage on a pin, turned into a value by straight lines between the points of a table.</summary>
    internal sealed class Adc : Driver
    {
        private const int Samples = 16;
        private const int FullScale = 4095;

        // A probe may read a little drier or wetter than it was calibrated. Far beyond, a wire is loose or shorted.
        private const float MarginOfSpan = 0.25f;

        private readonly int _pin;
        private readonly float[] _raw, _values;

        /// <param name="table">Pairs of a raw count and its value, by rising count, with spaces between.</param>
        internal Adc(ISensorBus bus, int pin, string name, string unit, string table)
            : base(bus, new Quantity(name, unit, float.MinValue, float.MaxValue))
        {
            string[] numbers = table.Split(' ');
            if (numbers.Length < 4)
            {
                throw new ArgumentException("bad calibration");
            }

            _pin = pin;
            _raw = new float[numbers.Length / 2];
            _values = new float[_raw.Length];
            for (int i = 0; i < _raw.Length; i++)
            {
                _raw[i] = float.Parse(numbers[2 * i]);
                _values[i] = float.Parse(numbers[(2 * i) + 1]);
                if (i > 0 && _raw[i] <= _raw[i - 1])
                {
                    throw new ArgumentException("bad calibration");
                }
            }
        }

        internal override int Start() => 0;

        internal override float[] Collect()
        {
            int sum = 0;
            for (int i = 0; i < Samples; i++)
            {
                sum += Bus.ReadAdc(_pin);
            }

            float raw = (float)sum / Samples, first = _raw[0], last = _raw[_raw.Length - 1];
            float within = Clamp(raw, first, last), beyond = raw < within ? within - raw : raw - within;

            // At either end of its scale the ADC cannot tell how far beyond the voltage is.
            bool isSaturated = sum is 0 or Samples * FullScale;
            if (beyond > (isSaturated ? 0 : MarginOfSpan * (last - first)))
            {
                throw new SensorException("raw " + (sum / Samples).ToString() + " is outside the calibration");
            }

            int above = 1;
            while (_raw[above] < within)
            {
                above++;
            }

            float part = (within - _raw[above - 1]) / (_raw[above] - _raw[above - 1]);
            return new[] { _values[above - 1] + (part * (_values[above] - _values[above - 1])) };
        }
    }
}
