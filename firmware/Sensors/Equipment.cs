using Hqvp.Firmware.Portable;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Firmware.Sensors;
using Hqvp.Nodes;
using Hqvp.Sensing;

namespace Hqvp.Firmware
{
    /// <summary>What the settings file says that this board has. It is known before the application starts.</summary>
    internal static class Equipment
    {
        /// <summary>Null if the board has none.</summary>
        public static SensorSet? Sensors { get; private set; }

        /// <summary>Where the sensors report; null if there are none. A node has only one, so share it.</summary>
        public static Readings? Readings { get; private set; }

        public static bool IsRobot { get; private set; }

        /// <summary>Touches no hardware.</summary>
        /// <exception cref="System.ArgumentException">The settings' sensors are damaged.</exception>
        public static void Load(BoardSettings settings)
        {
            Sensors = settings.Sensors == null ? null : new SensorSet(settings.Sensors, new Esp32Bus());
            IsRobot = settings.IsRobot;
        }

        /// <summary>The chore that reports the sensors' values through a node; null if there are none.</summary>
        public static IChore? CreateChore(Node node, BoardSettings settings, IRuntime runtime)
        {
            Readings = Sensors == null ? null : new Readings(node);
            return Sensors == null ? null : new SensorChore(node, Readings!, Sensors, settings.EverySeconds, runtime);
        }
    }
}
