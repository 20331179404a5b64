using System;
using System.Collections;
using Hqvp.Sensing;

namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>The sensors that a board's settings name. Use it from one thread at a time.</summary>
    internal sealed class SensorSet
    {
        private readonly Sensor[] _sensors;
        private readonly ISensorBus _bus;

        // The round in hand: its readings so far, and whose turn it is.
        private ArrayList? _readings;
        private int _turn;

        /// <param name="entries">The settings' <c>sensors</c>: one <see cref="Sensor"/> each, with ; between.</param>
        /// <exception cref="ArgumentException">An entry is damaged.</exception>
        internal SensorSet(string entries, ISensorBus bus)
        {
            _bus = bus;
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

        /// <summary>What went wrong in the last round, sensor by sensor; null if nothing did.</summary>
        internal string? Fault { get; private set; }

        /// <summary>Takes the next step of a round, in which each sensor measures in turn.</summary>
        /// <returns>Null until the round ends. Then its readings, with NaN for a sensor that failed.</returns>
        internal Reading[]? Advance(out int waitMillis)
        {
            _readings ??= new ArrayList();
            for (; _turn < _sensors.Length; _turn++)
            {
                do
                {
                    waitMillis = _sensors[_turn].Advance(_readings);
                }
                while (waitMillis == 0);

                if (waitMillis != Sensor.Done)
                {
                    return null;
                }
            }

            Fault = null;
            foreach (Sensor sensor in _sensors)
            {
                Fault = sensor.Fault == null ? Fault : Fault == null ? sensor.Fault : Fault + "; " + sensor.Fault;
            }

            Reading[] all = new Reading[_readings.Count];
            _readings.CopyTo(all);
            _readings = null;
            _turn = waitMillis = 0;
            return all;
        }

        /// <summary>A whole round with its waits, for a board that has nothing else to do.</summary>
        internal Reading[] Read()
        {
            Reading[]? readings;
            while ((readings = Advance(out int waitMillis)) == null)
            {
                _bus.Wait(waitMillis);
            }

            return readings;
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
