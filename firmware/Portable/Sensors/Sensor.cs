using System;
using System.Collections;
using Hqvp.Firmware.Portable.Sensors.Drivers;

namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>One sensor of a board: where it is wired, and its driver.</summary>
    internal sealed class Sensor
    {
        private const int I2cFields = 5;

        private readonly ISensorBus _bus;
        private readonly Driver? _driver;
        private readonly int _controller, _sda, _scl, _address;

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

        /// <summary>Measures, and adds a reading for each quantity. After a fault none of them has a value.</summary>
        /// <returns>The fault, or null.</returns>
        internal string? ReadInto(ArrayList readings)
        {
            if (_driver == null)
            {
                return Label + ": this image has no such driver";
            }

            float[]? values = null;
            string? fault = null;
            try
            {
                values = Measure(_driver);
            }
            catch (Exception e)
            {
                // The platform's exceptions, and those of a user's driver, are faults of this sensor alone too.
                fault = Label + ": " + e.Message;
            }

            for (int i = 0; i < _driver.Quantities.Length; i++)
            {
                if (_driver.Quantities[i].Name.Length > 0)
                {
                    readings.Add(_driver.Quantities[i].ToReading(values == null ? float.NaN : values[i]));
                }
            }

            return fault;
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

        private float[] Measure(Driver driver)
        {
            Select();
            float[] values = driver.Measure();
            for (int i = 0; i < driver.Quantities.Length; i++)
            {
                Quantity quantity = driver.Quantities[i];
                if (quantity.Name.Length > 0 && !quantity.Allows(values[i]))
                {
                    throw new SensorException("impossible " + quantity.Kind + " of " + values[i].ToString("F1"));
                }
            }

            return values;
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
