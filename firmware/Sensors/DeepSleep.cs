using System;
using Hqvp.Firmware.Portable;
using nanoFramework.Hardware.Esp32;

namespace Hqvp.Firmware
{
    /// <summary>Runs a <see cref="Probe"/> on the chip.</summary>
    internal static class DeepSleep
    {
        /// <summary>Waking is a new boot, so this does not return.</summary>
        public static void ReportAndSleep(BoardSettings settings)
        {
            Runtime runtime = new();
            Broker broker = new(settings, new Wifi(settings), runtime);
            ProbeMemory memory = new(new FlashSlots(), settings);
            Probe probe = new(settings, Equipment.Sensors!, broker, memory, runtime);
            int millis = probe.Run(wokeByTimer: Sleep.GetWakeupCause() == Sleep.WakeupCause.Timer);
            Log.Write("sleeping for " + (millis / 1000).ToString() + " s");
            Sleep.EnableWakeupByTimer(TimeSpan.FromMilliseconds(millis));
            Sleep.StartDeepSleep();
        }
    }
}
