using System;
using System.Collections;
using Hqvp.Sensing;

namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>The sensors that a board's settings name. Use it from one thread at a time.</summary>
    internal sealed class SensorSet
    {
        private readonly Sensor[] _sensors;

        /// <param name="entries">The settings' <c>sensors</c>: one <see cref="Sensor"/> each, with ; between.</param>
        /// <exception cref="ArgumentException">An entry is damaged.</exception>
        internal SensorSet(string entries, ISensorBus bus)
        {
            string[] each = entries.Split(';');
            _sensors = new Sensor[each.Length];
            for (int i = 0; i < each.Length; i++)
            {
                try
                {
                    _sensors[i] = new Sensor(each[i], bus);
                }
                catch (Exception)
                {
                    throw new ArgumentException("bad sensors: " + each[i]);
                }
            }
        }

        /// <summary>What went wrong in the last <see cref="Read"/>, sensor by sensor; null if nothing did.</summary>
        internal string? Fault { get; private set; }

        /// <summary>Measures with each sensor in turn. The readings of one that fails are NaN.</summary>
        internal Reading[] Read()
        {
            ArrayList readings = new();
            string? faults = null;
            foreach (Sensor sensor in _sensors)
            {
                if (sensor.ReadInto(readings) is { } fault)
                {
                    faults = faults == null ? fault : faults + "; " + fault;
                }
            }

            Fault = faults;
            Reading[] all = new Reading[readings.Count];
            readings.CopyTo(all);
            return all;
        }

        /// <summary>Call it before a deep sleep, during which the sensors keep their power.</summary>
        internal void Rest()
        {
            foreach (Sensor sensor in _sensors)
            {
                sensor.Rest();
            }
        }
    }
}
