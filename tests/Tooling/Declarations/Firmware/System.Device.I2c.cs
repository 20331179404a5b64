// Compile-only: the members of nanoFramework.System.Device.I2c 1.1.29 that the firmware uses.
#nullable disable

namespace System.Device.I2c
{
    public enum I2cBusSpeed { StandardMode }

    public enum I2cTransferStatus { UnknownError, FullTransfer, ClockStretchTimeout }

    public struct I2cTransferResult
    {
        public extern I2cTransferStatus Status { get; }
    }

    public sealed class I2cConnectionSettings
    {
        public extern I2cConnectionSettings(int busId, int deviceAddress, I2cBusSpeed busSpeed);
    }

    public sealed class I2cDevice : IDisposable
    {
        public extern I2cDevice(I2cConnectionSettings settings);

        public extern I2cTransferResult WriteRead(SpanByte writeBuffer, SpanByte readBuffer);

        public extern void Dispose();
    }
}
