using System.Device.Adc;
using System.Device.I2c;
using System.Threading;
using Hqvp.Firmware.Portable.Sensors;
using nanoFramework.Hardware.Esp32;

namespace Hqvp.Firmware.Sensors
{
#pragma warning disable CA1001 // It lives as long as the board runs.
    /// <summary>The I²C controllers and the ADC of an ESP32.</summary>
    internal sealed class Esp32Bus : ISensorBus
#pragma warning restore CA1001
    {
        // The runtime's clock steps by this, so a sleep can be that much shorter than was asked for.
        private const int TickMillis = 10;
        private const int MostAdcChannels = 10;

        private I2cDevice? _device;
        private AdcChannel? _channel;
        private int _channelPin = -1;

        // Closing the last device removes the controller's driver, so each measurement starts with a fresh one.
        public void Address(int controller, int sda, int scl, int address)
        {
            _device?.Dispose();
            _device = null;
            Configuration.SetPinFunction(sda, controller == 1 ? DeviceFunction.I2C1_DATA : DeviceFunction.I2C2_DATA);
            Configuration.SetPinFunction(scl, controller == 1 ? DeviceFunction.I2C1_CLOCK : DeviceFunction.I2C2_CLOCK);

            // 100 kHz forgives long wires and weak pull-ups.
            _device = new I2cDevice(new I2cConnectionSettings(controller, address, I2cBusSpeed.StandardMode));
        }

        public bool TryTransfer(byte[]? write, byte[]? read)
        {
            I2cTransferStatus status = _device!.WriteRead(write, read).Status;
            return status == I2cTransferStatus.ClockStretchTimeout
                ? throw new SensorException(SensorException.HeldLow)
                : status == I2cTransferStatus.FullTransfer;
        }

        public int ReadAdc(int pin)
        {
            if (pin != _channelPin)
            {
                int channel = FindAdcChannel(pin);
                _channelPin = -1;
                _channel?.Dispose();
                _channel = new AdcController().OpenChannel(channel);
                _channelPin = pin;
            }

            return _channel!.ReadValue();
        }

        public void Wait(int millis) => Thread.Sleep(millis + TickMillis);

        // Only ADC1 works beside Wi-Fi. Which pins it has differs from chip to chip, and the runtime knows.
        private static int FindAdcChannel(int pin)
        {
            for (int channel = 0; channel < MostAdcChannels; channel++)
            {
                if (Configuration.GetFunctionPin(DeviceFunction.ADC1_CH0 + channel) == pin)
                {
                    return channel;
                }
            }

            throw new SensorException("not a pin of ADC1");
        }
    }
}
