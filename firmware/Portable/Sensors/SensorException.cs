using System;

namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>A sensor gave no value that can be trusted. The message says why, in a few words.</summary>
    internal sealed class SensorException : Exception
    {
        internal const string NoAnswer = "no answer";
        internal const string HeldLow = "the bus is held low";

        internal SensorException(string message)
            : base(message)
        {
        }
    }
}
