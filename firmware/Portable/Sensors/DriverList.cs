using Hqvp.Firmware.Portable.Sensors.Drivers;

namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>The I²C drivers in the image. Add a line for your own, with a type that starts with "my-".</summary>
    internal static class DriverList
    {
        /// <summary>Null if the image has no such driver.</summary>
        internal static Driver? Create(string type, ISensorBus bus) =>
            type == "sht4x" ? new Sht4x(bus)
            : type == "sht3x" ? new Sht3x(bus)
            : type == "aht20" ? new Aht20(bus)
            : type == "scd4x" ? new Scd4x(bus)
            : type == "bme280" ? new Bme280(bus)
            : type == "bh1750" ? new Bh1750(bus)
            : null;
    }
}
