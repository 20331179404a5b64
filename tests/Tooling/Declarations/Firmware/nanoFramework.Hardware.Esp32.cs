// Compile-only: the members of nanoFramework.Hardware.Esp32 1.6.40 with which the firmware chooses pins.
#nullable disable

namespace nanoFramework.Hardware.Esp32
{
    public enum DeviceFunction { I2C1_DATA, I2C1_CLOCK, I2C2_DATA, I2C2_CLOCK, ADC1_CH0 }

    public static class Configuration
    {
        public static extern void SetPinFunction(int pin, DeviceFunction value);

        public static extern int GetFunctionPin(DeviceFunction function);
    }
}
