namespace Hqvp.Firmware.Portable.Sensors.Drivers
{
    /// <summary>
    /// Sensirion SCD40 and SCD41: CO2, temperature and humidity. It is left measuring every 5 s, which its automatic
    /// calibration relies on.
    /// </summary>
    internal sealed class Scd4x : Driver
    {
        private const int StartPeriodic = 0x21B1, StopPeriodic = 0x3F86, GetDataReady = 0xE4B8, ReadData = 0xEC05;
        private const int ReadyBits = 0x07FF;
        private const int CommandMillis = 1, StopMillis = 500, PeriodMillis = 5000, PollMillis = 600;

        private bool _workedLastTime, _mustStart;

        internal Scd4x(ISensorBus bus)
            : base(
                bus,
                new Quantity("co2", "ppm", 1, 40000, tolerance: 200),
                Quantity.Temperature(-10, 60),
                Quantity.Humidity())
        {
        }

        // It may still be measuring from before a reset, and then takes no start. A fault starts it afresh too.
        internal override int Start()
        {
            _mustStart = !_workedLastTime;
            _workedLastTime = false;
            if (_mustStart)
            {
                Rest();
            }

            return _mustStart ? StopMillis : 0;
        }

        internal override float[]? Collect()
        {
            if (_mustStart)
            {
                _mustStart = false;
                Write(BytesOf(StartPeriodic));
                return NotYet(PeriodMillis);
            }

            if ((Ask(GetDataReady, 1)[0] & ReadyBits) == 0)
            {
                return NotYet(PollMillis);
            }

            int[] words = Ask(ReadData, 3);
            _workedLastTime = true;
            return new[] { words[0], (175f * words[1] / 65535) - 45, 100f * words[2] / 65535 };
        }

        // One that is idle need not acknowledge this.
        internal override void Rest()
        {
            _workedLastTime = false;
            Bus.TryTransfer(BytesOf(StopPeriodic), null);
        }

        private static byte[] BytesOf(int command) => new[] { (byte)(command >> 8), (byte)command };

        private int[] Ask(int command, int words)
        {
            Write(BytesOf(command));
            Bus.Wait(CommandMillis);
            return ReadWords(words);
        }
    }
}
