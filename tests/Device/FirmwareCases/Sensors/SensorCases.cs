using System;
using Hqvp.Firmware.Portable;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Sensing;

namespace Hqvp.Tests.Cases
{
    /// <summary>Each driver on a simulated bus, against the numbers of its datasheet.</summary>
    public static class SensorCases
    {
        private const string Sht4x = "sht4x|1|21|22|68", Sht3x = "sht3x|1|21|22|68", Aht20 = "aht20|1|21|22|56";
        private const string Scd4x = "scd4x|1|21|22|98", Bme280 = "bme280|1|21|22|118", Bh1750 = "bh1750|1|21|22|35";
        private const string Moisture = "adc|34|moisture|%|1200 100 2000 40 2900 0";

        public static void Sht4xReadsAndCropsItsHumidity()
        {
            SimulatedBus bus = new SimulatedBus().WithSht4x();
            SensorSet sensors = new(Sht4x, bus);
            Expect(sensors, "temperature °C humidity %", 25, 56.5f);
            Check.That(bus.Wiring == "1 21 22", "the pins");

            // The datasheet's example of a CRC: BE EF gives 92.
            bus.On(0x44, "FD", "BEEF92FFFFAC");
            Expect(sensors, "temperature °C humidity %", 85.523f, 100);
            bus.On(0x44, "FD", "666693000081");
            Expect(sensors, "temperature °C humidity %", 25, 0);
        }

        public static void Sht3xReads() =>
            Expect(new SensorSet(Sht3x, new SimulatedBus().WithSht3x()), "temperature °C humidity %", 25, 50);

        public static void Aht20ReadsAndIsCalibratedOnlyIfItAsks()
        {
            SimulatedBus bus = new SimulatedBus().WithAht20();
            SensorSet sensors = new(Aht20, bus);
            Expect(sensors, "temperature °C humidity %", 25, 50);
            bus.On(0x38, "", "10");
            Expect(sensors, "temperature °C humidity %", 25, 50);
            Check.That(bus.Commands == " AC3300 BE0800 AC3300", bus.Commands);
        }

        public static void Scd4xIsStartedOnceAndStoppedForSleep()
        {
            SimulatedBus bus = new SimulatedBus().WithScd4x().On(0x62, "3F86", reply: null);
            SensorSet sensors = new(Scd4x, bus);
            Expect(sensors, "co2 ppm temperature °C humidity %", 500, 25, 37);
            Check.That(bus.Millis >= 5500, "half a second to stop, and five to measure");
            Expect(sensors, "co2 ppm temperature °C humidity %", 500, 25, 37);
            sensors.Rest();
            Check.That(bus.Commands == " 3F86 21B1 E4B8 EC05 E4B8 EC05 3F86", bus.Commands);
        }

        public static void Scd4xThatLostPowerIsStartedAgain()
        {
            SimulatedBus bus = new SimulatedBus().WithScd4x();
            SensorSet sensors = new(Scd4x, bus);
            sensors.Read();
            bus.On(0x62, "E4B8", "8000A2");
            ExpectFault(sensors, "scd4x at 0x62: stays busy");
            Check.That(bus.Millis < 12000, "it gives up");

            bus.WithScd4x().Commands = "";
            Expect(sensors, "co2 ppm temperature °C humidity %", 500, 25, 37);
            Check.That(bus.Commands == " 3F86 21B1 E4B8 EC05", bus.Commands);
        }

        // Bosch gives 25.08 °C and 100,653.27 Pa. The humidity is what the datasheet's integer formula gives.
        public static void Bme280Reads() => Expect(
            new SensorSet(Bme280, new SimulatedBus().WithBme280()),
            "temperature °C humidity % pressure hPa",
            25.08f,
            54.997f,
            1006.5327f);

        public static void Bh1750Reads() =>
            Expect(new SensorSet(Bh1750, new SimulatedBus().WithBh1750()), "illuminance lx", 33680 / 1.2f);

        public static void AdcFollowsItsTableAndHoldsAtItsEnds()
        {
            SimulatedBus bus = new() { AdcPin = 34 };
            SensorSet sensors = new(Moisture, bus);
            int[] counts = { 1200, 1600, 2000, 2450, 2900, 3300, 800 };
            float[] values = { 100, 70, 40, 20, 0, 0, 100 };
            for (int i = 0; i < counts.Length; i++)
            {
                bus.AdcCount = counts[i];
                Expect(sensors, "moisture %", values[i]);
            }

            bus.AdcCount = 4095;
            Expect(new SensorSet("adc|34|battery|V|0 -1E-05 4095 6.2", bus), "battery V", 6.2f);
        }

        public static void AdcWithALooseWireGivesNoValue()
        {
            SimulatedBus bus = new() { AdcPin = 34, AdcCount = 3400 };
            ExpectFault(new SensorSet(Moisture, bus), "adc on pin 34: raw 3400 is outside the calibration");
            bus.AdcCount = 0;
            ExpectFault(new SensorSet("adc|34|a||10 0 4000 1", bus), "adc on pin 34: raw 0 is outside the calibration");
            ExpectFault(new SensorSet("adc|4|a||10 0 4000 1", bus), "adc on pin 4: not a pin of ADC1");
        }

        public static void EveryFlippedBitIsCaughtByTheCrc()
        {
            FlipEachBit(Sht4x, new SimulatedBus(), 0x44, "FD", Datasheets.ShtReply);
            FlipEachBit(Sht3x, new SimulatedBus(), 0x44, "2400", Datasheets.ShtReply);
            FlipEachBit(Aht20, new SimulatedBus().WithAht20(), 0x38, "AC3300", Datasheets.AhtReply);
            FlipEachBit(Scd4x, new SimulatedBus().WithScd4x(), 0x62, "EC05", Datasheets.ScdReply);
        }

        public static void AnUnpluggedSensorLosesItsValuesAndIsTriedAgain()
        {
            foreach (string entry in new[] { Sht4x, Sht3x, Aht20, Scd4x, Bme280, Bh1750 })
            {
                SimulatedBus bus = WithAll(new SimulatedBus());
                SensorSet sensors = new(entry, bus);
                float value = sensors.Read()[0].Value;
                bus.Unplug();
                ExpectFault(sensors, ": no answer");
                WithAll(bus).IsHeldLow = true;
                ExpectFault(sensors, ": the bus is held low");
                sensors.Rest();
                bus.IsHeldLow = false;
                Check.That(sensors.Read()[0].Value == value && sensors.Fault == null, entry + " works again");
            }
        }

        public static void StuckSensorsAndImpossibleValuesAreFaults()
        {
            string[][] faults =
            {
                new[] { Sht4x, "FD", "FFFFAC8000A2", "impossible temperature of 130.0" },
                new[] { Sht3x, "2400", "0000818000A2", "impossible temperature of -45.0" },
                new[] { Sht3x, "2400", "000000000000", "bad CRC" },
                new[] { Aht20, "AC3300", "9C8000060000A2", "stays busy" },
                new[] { Aht20, "AC3300", "1C80000FFFFF77", "impossible temperature of 150.0" },
                new[] { Scd4x, "EC05", "0000816667A25EB93C", "impossible co2 of 0.0" },
                new[] { Bme280, "D0", "58", "it is a BMP280" },
                new[] { Bme280, "D0", "61", "it is another chip" },
                new[] { Bme280, "F3", "08", "stays busy" },
                new[] { Bme280, "F7", "8000008000008000", "did not measure" },
                new[] { Bme280, "88", new string('0', 52), "has no calibration" },
                new[] { Bme280, "F7", "FFFFFFFFFFFFFFFF", "impossible temperature" },
                new[] { Bh1750, "20", "FFFF", "saturated" },
            };
            foreach (string[] fault in faults)
            {
                SimulatedBus bus = WithAll(new SimulatedBus());
                SensorSet sensors = new(fault[0], bus);
                sensors.Read();
                bus.On(int.Parse(fault[0].Split('|')[4]), command: fault[1], reply: fault[2]);
                ExpectFault(sensors, fault[3]);
            }
        }

        public static void ReadingsAreRenamedOffsetAndLeftOut()
        {
            const string Entries = Scd4x + "|temperature||0|humidity||0;"
                + Sht4x + "|temperature|humidity|-1.5|humidity|temperature|0";
            SensorSet sensors = new(Entries, WithAll(new SimulatedBus()));
            Expect(sensors, "co2 ppm humidity °C temperature %", 500, 23.5f, 56.5f);
        }

        public static void OneFaultLeavesTheOtherSensors()
        {
            SensorSet sensors = new(Sht4x + ";my-gas|2|4|5|88|a|b|1;" + Bh1750, new SimulatedBus().WithBh1750());
            Reading[] readings = sensors.Read();
            Check.That(readings.Length == 3 && float.IsNaN(readings[0].Value), "the absent sensor has no value");
            Check.Near(28067, readings[2].Value, 0.5f, "the other has");
            Check.That(
                sensors.Fault == "sht4x at 0x44: no answer; my-gas at 0x58: this image has no such driver",
                sensors.Fault ?? "no fault");
        }

        public static void TheNodeNeverWaitsForAMeasurementAndShowsAFaultUntilItPasses()
        {
            NodeCasesBus broker = new();
            Node node = broker.Join("n1", 0, 0, NodeCases.Square());
            Readings readings = new(node);
            SimulatedBus bus = WithAll(new SimulatedBus());
            ScriptedPlatform board = new();
            SensorChore chore = new(node, readings, new SensorSet(Scd4x + ";" + Bh1750, bus), 600, board);
            Check.That(RunRound(chore, bus, board) == 600000, "the period counts from the start of a round");
            Check.That(readings.TryGet("co2", out float co2) && co2 == 500, "the value");

            bus.On(0x62, "EC05", "01F4FF");
            Check.That(RunRound(chore, bus, board) == 610000, "a sensor that failed is tried again sooner");
            broker.Run(5000);
            Check.That(!readings.TryGet("co2", out _) && readings.TryGet("illuminance", out _), "only its values end");
            Check.That(board.Console == "no reading: scd4x at 0x62: bad CRC\n", board.Console);
            Check.That(FaultOf(broker) == "scd4x at 0x62: bad CRC", "the health shows it");

            bus.WithScd4x();
            RunRound(chore, bus, board);
            broker.Run(5000);
            Check.That(readings.TryGet("co2", out _) && FaultOf(broker) == null, "it works again");
        }

        public static void DamagedEntriesAreNamed()
        {
            string[] entries =
            {
                "", "sht4x|1|21|22", "sht4x|1|x|22|68", Sht4x + "|co2|a|0", Sht4x + "|humidity|a", "adc|34|a||",
                "adc|34|a||1 2", "adc|34|a||2 0 1 1", "adc|34|a b||0 0 1 1", Sht4x + "|humidity|a.b|0",
            };
            foreach (string entry in entries)
            {
                string refusal = "none";
                try
                {
                    _ = new SensorSet(Bh1750 + ";" + entry, new SimulatedBus());
                }
                catch (ArgumentException error)
                {
                    refusal = error.Message;
                }

                Check.That(refusal == "bad sensors: " + entry, entry + " gave " + refusal);
            }
        }

        /// <summary>Returns the time at which the next round is due, to which the clocks have then moved.</summary>
        private static int RunRound(SensorChore chore, SimulatedBus bus, ScriptedPlatform board)
        {
            int millis;
            do
            {
                int before = bus.Millis;
                millis = chore.Run();
                Check.That(bus.Millis - before <= 2, "a step only waits between a command and its answer");
                bus.Wait(millis);
                board.Milliseconds += millis;
            }
            while (millis < 6000);

            return board.Milliseconds;
        }

        private static string? FaultOf(NodeCasesBus broker)
        {
            JsonReader health = new(broker.Retained(NodeCases.Root + "node/n1/health")!);
            while (health.Next())
            {
                if (health.Key == "sensorFault")
                {
                    return health.Text;
                }
            }

            return null;
        }

        private static SimulatedBus WithAll(SimulatedBus bus) =>
            bus.WithSht4x().WithSht3x().WithAht20().WithScd4x().WithBme280().WithBh1750();

        /// <param name="names">Each reading's name and unit, with spaces between.</param>
        private static void Expect(SensorSet sensors, string names, params float[] values)
        {
            Reading[] readings = sensors.Read();
            Check.That(sensors.Fault == null, sensors.Fault ?? "");
            string found = "";
            for (int i = 0; i < readings.Length; i++)
            {
                found += " " + readings[i].Name + " " + readings[i].Unit;
                Check.Near(values[i], readings[i].Value, 0.005f, readings[i].Name);
            }

            Check.That(found == " " + names, found);
        }

        private static void ExpectFault(SensorSet sensors, string words)
        {
            Reading[] readings = sensors.Read();
            Check.That(sensors.Fault != null && sensors.Fault.Contains(words), words + ", not " + sensors.Fault);
            Check.That(readings.Length > 0, "the names stay");
            foreach (Reading reading in readings)
            {
                Check.That(float.IsNaN(reading.Value), reading.Name + " has no value");
            }
        }

        private static void FlipEachBit(string entry, SimulatedBus bus, int address, string command, string reply)
        {
            SensorSet sensors = new(entry, bus);
            for (int bit = 0; bit < 4 * reply.Length; bit++)
            {
                int at = 2 * (bit / 8), flipped = Convert.ToByte(reply.Substring(at, 2), 16) ^ (1 << (bit % 8));
                bus.On(address, command, reply.Substring(0, at) + flipped.ToString("X2") + reply.Substring(at + 2));
                bus.Commands = "";

                // The first bit of the AHT20's reply is its busy flag.
                ExpectFault(sensors, entry == Aht20 && bit == 7 ? "stays busy" : "bad CRC");
            }
        }
    }
}
