namespace Hqvp.Firmware.Portable.Sensors.Drivers
{
    /// <summary>Sensirion SHT40, SHT41 and SHT45: temperature and humidity.</summary>
    internal sealed class Sht4x : Driver
    {
        private const byte MeasureWithHighPrecision = 0xFD;
        private const int MeasurementMillis = 10;

        internal Sht4x(ISensorBus bus)
            : base(bus, Quantity.Temperature(-40, 125), Quantity.Humidity())
        {
        }

        internal override int Start()
        {
            Write(MeasureWithHighPrecision);
            return MeasurementMillis;
        }

        internal override float[] Collect()
        {
            int[] words = ReadWords(2);

            // The humidity's formula reaches a little beyond 0 and 100%, and the datasheet says to crop it.
            return new[] { (175f * words[0] / 65535) - 45, Clamp((125f * words[1] / 65535) - 6, 0, 100) };
        }
    }
}
