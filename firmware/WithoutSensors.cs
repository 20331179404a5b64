#if HQVP_NO_SENSORS
using System;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Firmware
{
    /// <summary>Stands in for firmware/Sensors in an image that is built with HqvpSensors=false.</summary>
    internal static class Equipment
    {
        public static bool IsRobot { get; private set; }

        public static void Load(BoardSettings settings) => IsRobot = settings.Sensors == null
            ? settings.IsRobot
            : throw new ArgumentException("it names sensors, and this image was built without them");

        public static IChore? CreateChore(Node node, BoardSettings settings, IRuntime runtime) => null;
    }
}
#endif
