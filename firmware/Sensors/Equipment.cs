using Hqvp.Firmware.Portable;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Firmware.Sensors;

namespace Hqvp.Firmware
{
    /// <summary>What the settings file says that this board has. It is known before the application starts.</summary>
    internal static class Equipment
    {
        /// <summary>Null if the board has none.</summary>
        public static SensorSet? Sensors { get; private set; }

        /// <summary>The seconds between readings.</summary>
        public static int EverySeconds { get; private set; }

        public static bool IsRobot { get; private set; }

        /// <summary>Touches no hardware.</summary>
        /// <exception cref="System.ArgumentException">The settings' sensors are damaged.</exception>
        public static void Load(BoardSettings settings)
        {
            Sensors = settings.Sensors == null ? null : new SensorSet(settings.Sensors, new Esp32Bus());
            EverySeconds = settings.EverySeconds;
            IsRobot = settings.IsRobot;
        }
    }
}
