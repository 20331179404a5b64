namespace Hqvp.Tests.Cases
{
    /// <summary>Puts a working sensor on a simulated bus. Its times are its datasheet's longest.</summary>
    internal static class Datasheets
    {
        /// <summary>0x6666 and 0x8000, which are two fifths and a half of the scale, each with its CRC.</summary>
        internal const string ShtReply = "6666938000A2";

        /// <summary>Sensirion's example: 500 ppm, 25.0 °C and 37.0%.</summary>
        internal const string ScdReply = "01F4336667A25EB93C";

        /// <summary>Idle and calibrated, 0x80000 of humidity and 0x60000 of temperature, and the CRC.</summary>
        internal const string AhtReply = "1C80000600004E";

        /// <summary>Bosch's worked example for temperature and pressure, and then a dig_H1 of 75.</summary>
        internal const string BmeCalibration = "706B436718FC7D8E43D6D00B270B8C00F9FF8C3CF8C67017004B";

        internal static SimulatedBus WithSht4x(this SimulatedBus bus) => bus.On(0x44, "FD", ShtReply, afterMillis: 9);

        internal static SimulatedBus WithSht3x(this SimulatedBus bus) =>
            bus.On(0x44, "2400", ShtReply, afterMillis: 16);

        internal static SimulatedBus WithAht20(this SimulatedBus bus) =>
            bus.On(0x38, "", "18").On(0x38, "BE0800").On(0x38, "AC3300", AhtReply, afterMillis: 80);

        internal static SimulatedBus WithScd4x(this SimulatedBus bus) => bus
            .On(0x62, "3F86").On(0x62, "21B1")
            .On(0x62, "E4B8", "800604", afterMillis: 1).On(0x62, "EC05", ScdReply, afterMillis: 1);

        /// <summary>ROHM's example: 0x8390 is 28,067 lx.</summary>
        internal static SimulatedBus WithBh1750(this SimulatedBus bus) =>
            bus.On(0x23, "01").On(0x23, "20", "8390", afterMillis: 180);

        /// <summary>
        /// The example's raw pressure of 415,148 and temperature of 519,888. It has no humidity, so that is 30,000,
        /// with dig_H2 to dig_H6 of 362, 0, 313, 50 and 30.
        /// </summary>
        internal static SimulatedBus WithBme280(this SimulatedBus bus) => bus
            .On(0x76, "D0", "60").On(0x76, "F201").On(0x76, "F425").On(0x76, "F3", "00")
            .On(0x76, "88", BmeCalibration).On(0x76, "E1", "6A01001329031E").On(0x76, "F7", "655AC07EED007530");
    }
}
