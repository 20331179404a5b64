// Compile-only: the members of nanoFramework.Hardware.Esp32 1.6.40 with which a probe sleeps.
#nullable disable

using System;

namespace nanoFramework.Hardware.Esp32
{
    public class Sleep
    {
        public enum WakeupCause { Undefined = 0, Timer = 4 }

        public static extern void EnableWakeupByTimer(TimeSpan time);

        public static extern WakeupCause GetWakeupCause();

        public static extern void StartDeepSleep();
    }
}
