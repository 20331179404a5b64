using Hqvp.Firmware.Portable.Sensors;

namespace Hqvp.Firmware.Examples
{
    /// <summary>Texas Instruments TMP117: temperature.</summary>
    internal sealed class Tmp117 : Driver
    {
        private const byte Result = 0x00, Configuration = 0x01;
        private const int ConversionMillis = 20;

        internal Tmp117(ISensorBus bus)
            : base(bus, new Quantity("temperature", "°C", least: -55, most: 150))
        {
        }

        // One conversion, after which the sensor shuts down.
        internal override int Start()
        {
            Write(Configuration, 0x0C, 0x00);
            return ConversionMillis;
        }

        internal override float[] Collect()
        {
            byte[] data = Read(2, Result);
            return new[] { (short)((data[0] << 8) | data[1]) / 128f };
        }
    }
}
