namespace Hqvp.Firmware.Portable.Sensors.Drivers
{
    /// <summary>Sensirion SHT30, SHT31 and SHT35: temperature and humidity.</summary>
    internal sealed class Sht3x : Driver
    {
        private const int MeasurementMillis = 20;

        internal Sht3x(ISensorBus bus)
            : base(bus, Quantity.Temperature(-40, 125), Quantity.Humidity())
        {
        }

        internal override int Start()
        {
            // One measurement of high repeatability, without stretching the clock.
            Write(0x24, 0x00);
            return MeasurementMillis;
        }

        internal override float[] Collect()
        {
            int[] words = ReadWords(2);
            return new[] { (175f * words[0] / 65535) - 45, 100f * words[1] / 65535 };
        }
    }
}
