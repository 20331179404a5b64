using System;

namespace Hqvp.Firmware.Portable.Sensors.Drivers
{
    /// <summary>
    /// Bosch BME280: temperature, humidity and pressure, by the floating-point formulas of its datasheet, under whose
    /// names the calibration goes. That is read anew each time, so it holds no heap and a swapped sensor reads right.
    /// </summary>
    internal sealed class Bme280 : Driver
    {
        private const byte ChipId = 0xD0, HumidityControl = 0xF2, Status = 0xF3, Control = 0xF4, Data = 0xF7;
        private const byte Calibration = 0x88, HumidityCalibration = 0xE1;
        private const int Bme280Id = 0x60, Bmp280Id = 0x58;
        private const byte OneSample = 0x01, OneSampleEachAndForced = 0x25;
        private const int Measuring = 0x08, NotMeasured = 0x80000;
        private const int MeasurementMillis = 10;

        internal Bme280(ISensorBus bus)
            : base(
                bus,
                Quantity.Temperature(-40, 85),
                Quantity.Humidity(),
                new Quantity("pressure", "hPa", 300, 1100, tolerance: 3))
        {
        }

        internal override int Start()
        {
            int id = Read(1, ChipId)[0];
            if (id != Bme280Id)
            {
                throw new SensorException(id == Bmp280Id ? "it is a BMP280" : "it is another chip");
            }

            Write(HumidityControl, OneSample);
            Write(Control, OneSampleEachAndForced);
            return MeasurementMillis;
        }

        internal override float[]? Collect()
        {
            if ((Read(1, Status)[0] & Measuring) != 0)
            {
                return NotYet(MeasurementMillis);
            }

            byte[] data = Read(8, Data);
            if (TwentyBits(data, 0) == NotMeasured && TwentyBits(data, 3) == NotMeasured)
            {
                throw new SensorException("did not measure");
            }

            byte[] calibration = Read(26, Calibration);
            float fine = FineTemperature(TwentyBits(data, 3), calibration);
            float humidity = Humidity((data[6] << 8) | data[7], fine, calibration[25], Read(7, HumidityCalibration));
            return new[] { fine / 5120, humidity, Pascals(TwentyBits(data, 0), fine, calibration) / 100 };
        }

        private static int TwentyBits(byte[] data, int at) =>
            (data[at] << 12) | (data[at + 1] << 4) | (data[at + 2] >> 4);

        private static float Signed(byte[] data, int at) => BitConverter.ToInt16(data, at);

        private static float FineTemperature(int raw, byte[] calibration)
        {
            float t1 = BitConverter.ToUInt16(calibration, 0), t2 = Signed(calibration, 2), t3 = Signed(calibration, 4);
            float x = (raw / 131072f) - (t1 / 8192);
            return (8 * x * t2) + (x * x * t3);
        }

        private static float Pascals(int raw, float fine, byte[] calibration)
        {
            float p1 = BitConverter.ToUInt16(calibration, 6), p2 = Signed(calibration, 8), p3 = Signed(calibration, 10);
            float p4 = Signed(calibration, 12), p5 = Signed(calibration, 14), p6 = Signed(calibration, 16);
            float p7 = Signed(calibration, 18), p8 = Signed(calibration, 20), p9 = Signed(calibration, 22);
            float x = (fine / 2) - 64000;
            float offset = (((x * x * p6 / 32768) + (2 * x * p5)) / 4) + (p4 * 65536);
            float scale = (1 + (((p3 * x * x / 524288) + (p2 * x)) / 524288 / 32768)) * p1;
            if (scale == 0)
            {
                throw new SensorException("has no calibration");
            }

            float p = (1048576 - raw - (offset / 4096)) * 6250 / scale;
            return p + (((p9 * p * p / 2147483648f) + (p * p8 / 32768) + p7) / 16);
        }

        private static float Humidity(int raw, float fine, float h1, byte[] calibration)
        {
            float h2 = Signed(calibration, 0), h3 = calibration[2], h6 = (sbyte)calibration[6];
            float h4 = ((sbyte)calibration[3] * 16) + (calibration[4] & 0x0F);
            float h5 = ((sbyte)calibration[5] * 16) + (calibration[4] >> 4);
            float x = fine - 76800;
            float scale = h2 / 65536 * (1 + (h6 / 67108864 * x * (1 + (h3 / 67108864 * x))));
            float h = (raw - (h4 * 64) - (h5 / 16384 * x)) * scale;
            return Clamp(h * (1 - (h1 * h / 524288)), 0, 100);
        }
    }
}
