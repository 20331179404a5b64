using System;
using System.Device.I2c;
using System.Threading;
using Hqvp.Nodes;
using Hqvp.Sensing;
using Iot.Device.Sht4x;
using nanoFramework.Hardware.Esp32;

namespace Hqvp.Firmware.Examples
{
    /// <summary>
    /// Shows how to report through a driver of nanoFramework.IoT.Device, here that of the package
    /// nanoFramework.Iot.Device.Sht4x.
    /// </summary>
    internal sealed class Climate
    {
        private const int DataPin = 21, ClockPin = 22, Bus = 1;
        private const int PeriodMillis = 10000;

        private readonly Readings _readings;
        private readonly Sht4X _sensor;

        public Climate(Node node)
        {
            Configuration.SetPinFunction(DataPin, DeviceFunction.I2C1_DATA);
            Configuration.SetPinFunction(ClockPin, DeviceFunction.I2C1_CLOCK);
            I2cConnectionSettings wiring = new(Bus, Sht4X.I2cDefaultAddress, I2cBusSpeed.StandardMode);
            _sensor = new Sht4X(new I2cDevice(wiring));
            _readings = Equipment.Readings ?? new Readings(node);

            // A measurement waits for the sensor, and the node must not wait with it.
            new Thread(Run).Start();
        }

        private void Run()
        {
            while (true)
            {
                try
                {
                    Sht4XSensorData data = _sensor.ReadData(MeasurementMode.NoHeaterHighPrecision);
                    _readings.Report(
                        new Reading("temperature", (float)data.Temperature.DegreesCelsius, "°C", tolerance: 2),
                        new Reading("humidity", (float)data.RelativeHumidity.Percent, "%", tolerance: 10));
                }
                catch (Exception)
                {
                    // The driver throws a plain Exception. If this goes on, the last values age out.
                    Log.Write("the SHT4x gave no measurement");
                }

                Thread.Sleep(PeriodMillis);
            }
        }
    }
}
