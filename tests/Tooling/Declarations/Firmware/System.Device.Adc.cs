// Compile-only: the members of nanoFramework.System.Device.Adc 1.1.24 that the firmware uses.
#nullable disable

namespace System.Device.Adc
{
    public class AdcController
    {
        public extern AdcChannel OpenChannel(int channelNumber);
    }

    public sealed class AdcChannel : IDisposable
    {
        public extern int ReadValue();

        public extern void Dispose();
    }
}
