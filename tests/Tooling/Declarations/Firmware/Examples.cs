// Compile-only: the members of the sensor packages that firmware/Examples uses.
#nullable disable

namespace UnitsNet
{
    public struct Temperature
    {
        public extern double DegreesCelsius { get; }
    }

    public struct RelativeHumidity
    {
        public extern double Percent { get; }
    }
}

namespace Iot.Device.Sht4x
{
    public enum MeasurementMode { NoHeaterHighPrecision }

    public sealed class Sht4XSensorData
    {
        public extern UnitsNet.Temperature Temperature { get; }

        public extern UnitsNet.RelativeHumidity RelativeHumidity { get; }
    }

    public class Sht4X
    {
        public const byte I2cDefaultAddress = 0x44;

        public extern Sht4X(System.Device.I2c.I2cDevice i2CDevice);

        public extern Sht4XSensorData ReadData(MeasurementMode precision);
    }
}
