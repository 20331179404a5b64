namespace Hqvp.Firmware.Portable.Sensors
{
    /// <summary>All that the drivers need of a board. The tests give them a simulated one.</summary>
    internal interface ISensorBus
    {
        /// <summary>Chooses the I²C device that the next transfers go to.</summary>
        /// <param name="controller">Which of the chip's I²C controllers, from 1.</param>
        void Address(int controller, int sda, int scl, int address);

        /// <summary>Writes, then reads after a repeated start. False if the device does not acknowledge.</summary>
        /// <exception cref="SensorException">A line of the bus is held low.</exception>
        bool TryTransfer(byte[]? write, byte[]? read);

        /// <summary>One conversion of a GPIO pin's voltage, from 0 to 4095.</summary>
        /// <exception cref="SensorException">The pin has no ADC that works beside Wi-Fi.</exception>
        int ReadAdc(int pin);

        /// <summary>Waits at least this long. The node waits too, so a driver uses it only for a moment.</summary>
        void Wait(int millis);
    }
}
