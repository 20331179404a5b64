using System;

namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>A sensor gave no value that can be trusted. The message says why, in a few words.</summary>
    internal sealed class SensorException : Exception
    {
        internal SensorException(string message)
            : base(message)
        {
        }
    }
}
