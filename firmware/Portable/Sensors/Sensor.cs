using System;
using System.Collections;
using Hqvp.Firmware.Portable.Sensors.Drivers;

namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>One sensor of a board: where it is wired, and its driver.</summary>
    internal sealed class Sensor
    {
        internal const int Done = -1;

        private const int I2cFields = 5;
        private const int MostTries = 10;

        private readonly ISensorBus _bus;
        private readonly Driver? _driver;
        private readonly int _controller, _sda, _scl, _address;
        private int _steps;

        /// <param name="entry">
        /// <c>adc|PIN|NAME|UNIT|RAW VALUE RAW VALUE...</c>, or <c>TYPE|CONTROLLER|SDA|SCL|ADDRESS</c> and then
        /// <c>|QUANTITY|NAME|OFFSET</c> for each quantity that is adjusted.
        /// </param>
        internal Sensor(string entry, ISensorBus bus)
        {
            _bus = bus;
            string[] fields = entry.Split('|');
            if (fields[0] == "adc")
            {
                Label = "adc on pin " + fields[1];
                _driver = new Adc(bus, pin: int.Parse(fields[1]), name: fields[2], unit: fields[3], table: fields[4]);
                return;
            }

            _controller = int.Parse(fields[1]);
            _sda = int.Parse(fields[2]);
            _scl = int.Parse(fields[3]);
            _address = int.Parse(fields[4]);
            Label = fields[0] + " at 0x" + _address.ToString("X2");
            _driver = DriverList.Create(fields[0], bus);
            for (int i = I2cFields; _driver != null && i < fields.Length; i += 3)
            {
                Find(_driver.Quantities, fields[i]).Adjust(fields[i + 1], float.Parse(fields[i + 2]));
            }
        }

        /// <summary>Names the sensor in a fault.</summary>
        internal string Label { get; }

        /// <summary>Why the last measurement gave no values, or null.</summary>
        internal string? Fault { get; private set; }

        /// <summary>
        /// Takes the next step of a measurement. At its end, adds a reading for each quantity; after a fault none of
        /// them has a value.
        /// </summary>
        /// <returns>The milliseconds until the next step, or <see cref="Done"/>.</returns>
        internal int Advance(ArrayList readings)
        {
            if (_driver == null)
            {
                Fault = Label + ": this image has no such driver";
                return Done;
            }

            float[]? values;
            try
            {
                if (_steps++ == 0)
                {
                    Select();
                    return _driver.Start();
                }

                values = _driver.Collect();
                if (values == null)
                {
                    return _steps <= MostTries ? _driver.RetryMillis : throw new SensorException("stays busy");
                }

                Check(_driver.Quantities, values);
                Fault = null;
            }
            catch (Exception e)
            {
                // The platform's exceptions, and those of a user's driver, are faults of this sensor alone too.
                Fault = Label + ": " + e.Message;
                values = null;
            }

            _steps = 0;
            for (int i = 0; i < _driver.Quantities.Length; i++)
            {
                if (_driver.Quantities[i].Name.Length > 0)
                {
                    readings.Add(_driver.Quantities[i].ToReading(values == null ? float.NaN : values[i]));
                }
            }

            return Done;
        }

        internal void Rest()
        {
            try
            {
                Select();
                _driver?.Rest();
            }
            catch (Exception)
            {
                // The board must sleep all the same, and the next measurement reports the fault.
            }
        }

        private static Quantity Find(Quantity[] quantities, string kind)
        {
            foreach (Quantity quantity in quantities)
            {
                if (quantity.Kind == kind)
                {
                    return quantity;
                }
            }

            throw new ArgumentException("no reading " + kind);
        }

        private static void Check(Quantity[] quantities, float[] values)
        {
            for (int i = 0; i < quantities.Length; i++)
            {
                if (quantities[i].Name.Length > 0 && !quantities[i].Allows(values[i]))
                {
                    throw new SensorException("impossible " + quantities[i].Kind + " of " + values[i].ToString("F1"));
                }
            }
        }

        private void Select()
        {
            if (_controller > 0)
            {
                _bus.Address(_controller, _sda, _scl, _address);
            }
        }
    }
}
