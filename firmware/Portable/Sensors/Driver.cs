namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>
    /// Measures with one type of sensor, in two steps, between which the node goes on. What it throws is the sensor's
    /// fault.
    /// </summary>
    internal abstract class Driver
    {
        protected readonly ISensorBus Bus;

        protected Driver(ISensorBus bus, params Quantity[] quantities)
        {
            Bus = bus;
            Quantities = quantities;
        }

        internal Quantity[] Quantities { get; }

        /// <summary>How long to wait after a <see cref="Collect"/> that gave null.</summary>
        internal int RetryMillis { get; private set; }

        /// <summary>Starts a measurement. Returns the milliseconds that it takes.</summary>
        internal abstract int Start();

        /// <summary>A fresh value for each of the <see cref="Quantities"/>, or else <see cref="NotYet"/>.</summary>
        internal abstract float[]? Collect();

        /// <summary>Stops whatever would draw current while the board sleeps.</summary>
        internal virtual void Rest()
        {
        }

        protected static float Clamp(float value, float least, float most) =>
            value < least ? least : value > most ? most : value;

        /// <summary>The CRC-8 of Sensirion's sensors and Aosong's: polynomial 0x31, starting at 0xFF.</summary>
        protected static void CheckCrc(byte[] data, int start, int count)
        {
            int crc = 0xFF;
            for (int i = start; i < start + count; i++)
            {
                crc ^= data[i];
                for (int bit = 0; bit < 8; bit++)
                {
                    crc = crc < 0x80 ? crc << 1 : (crc << 1) ^ 0x131;
                }
            }

            if (crc != data[start + count])
            {
                throw new SensorException("bad CRC");
            }
        }

        /// <summary>Has <see cref="Collect"/> called again after a while. A sensor gets ten tries.</summary>
        protected float[]? NotYet(int millis)
        {
            RetryMillis = millis;
            return null;
        }

        protected void Write(params byte[] bytes) => Transfer(bytes, null);

        /// <param name="register">Written first, if it is given.</param>
        protected byte[] Read(int count, int register = -1)
        {
            byte[] data = new byte[count];
            Transfer(register < 0 ? null : new[] { (byte)register }, data);
            return data;
        }

        /// <summary>Reads 16-bit words in Sensirion's form: the high byte, the low byte and their CRC.</summary>
        protected int[] ReadWords(int count)
        {
            byte[] data = Read(3 * count);
            int[] words = new int[count];
            for (int i = 0; i < count; i++)
            {
                CheckCrc(data, 3 * i, 2);
                words[i] = (data[3 * i] << 8) | data[(3 * i) + 1];
            }

            return words;
        }

        private void Transfer(byte[]? write, byte[]? read)
        {
            if (!Bus.TryTransfer(write, read))
            {
                throw new SensorException(SensorException.NoAnswer);
            }
        }
    }
}
