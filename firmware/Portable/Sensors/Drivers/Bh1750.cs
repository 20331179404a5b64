namespace Hqvp.Firmware.Portable.Sensors.Drivers
{
    /// <summary>ROHM BH1750: illuminance. It powers itself down after each measurement.</summary>
    internal sealed class Bh1750 : Driver
    {
        private const byte PowerOn = 0x01, MeasureOnceInHighResolution = 0x20;
        private const int MeasurementMillis = 180;
        private const int Saturated = 0xFFFF;
        private const float CountsPerLux = 1.2f;

        internal Bh1750(ISensorBus bus)
            : base(bus, new Quantity("illuminance", "lx", 0, Saturated / CountsPerLux))
        {
        }

        internal override int Start()
        {
            Write(PowerOn);
            Write(MeasureOnceInHighResolution);
            return MeasurementMillis;
        }

        internal override float[] Collect()
        {
            byte[] data = Read(2);
            int count = (data[0] << 8) | data[1];
            return count == Saturated ? throw new SensorException("saturated") : new[] { count / CountsPerLux };
        }
    }
}
