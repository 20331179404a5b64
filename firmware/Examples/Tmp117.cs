using Hqvp.Firmware.Portable.Sensors;

namespace Hqvp.Firmware.Examples
{
    /// <summary>Texas Instruments TMP117: temperature.</summary>
    internal sealed class Tmp117 : Driver
    {
        private const byte Result = 0x00, Configuration = 0x01;

        internal Tmp117(ISensorBus bus)
            : base(bus, new Quantity("temperature", "°C", least: -55, most: 150))
        {
        }

        internal override float[] Measure()
        {
            // One conversion, after which the sensor shuts down.
            Write(Configuration, 0x0C, 0x00);
            Bus.Wait(20);
            byte[] data = Read(2, Result);
            return new[] { (short)((data[0] << 8) | data[1]) / 128f };
        }
    }
}
