namespace Hqvp.Firmware.Portable.Sensors.Drivers
{
    /// <summary>Aosong AHT20, AHT21 and DHT20: temperature and humidity.</summary>
    internal sealed class Aht20 : Driver
    {
        private const byte Initialise = 0xBE, Trigger = 0xAC;
        private const int Busy = 0x80, Calibrated = 0x08;
        private const int InitialiseMillis = 10, MeasurementMillis = 80, PollMillis = 20;
        private const float FullScale = 1 << 20;

        internal Aht20(ISensorBus bus)
            : base(bus, Quantity.Temperature(-40, 85), Quantity.Humidity())
        {
        }

        internal override int Start()
        {
            if ((Read(1)[0] & Calibrated) == 0)
            {
                Write(Initialise, 0x08, 0x00);
                Bus.Wait(InitialiseMillis);
            }

            Write(Trigger, 0x33, 0x00);
            return MeasurementMillis;
        }

        internal override float[]? Collect()
        {
            // The status, 20 bits of humidity, 20 of temperature, and the CRC of all that.
            byte[] data = Read(7);
            if ((data[0] & Busy) != 0)
            {
                return NotYet(PollMillis);
            }

            CheckCrc(data, 0, 6);
            int humidity = (data[1] << 12) | (data[2] << 4) | (data[3] >> 4);
            int temperature = ((data[3] & 0x0F) << 16) | (data[4] << 8) | data[5];
            return new[] { (200 * (temperature / FullScale)) - 50, 100 * (humidity / FullScale) };
        }
    }
}
