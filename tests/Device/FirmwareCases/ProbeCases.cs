using Hqvp.Firmware.Portable;
using Hqvp.Firmware.Portable.Sensors;

namespace Hqvp.Tests.Cases
{
    /// <summary>A sleeping board through its wakes. Each is a new boot, and only the flash lasts.</summary>
    public static class ProbeCases
    {
        private const string Own = "hqvp/v1/field/node/p1/";
        private const string Report = "retain " + Own + "report ";
        private const int Minute = 60000;

        public static void AnOrdinaryWakeLeavesOneRetainedReportAndWritesNothing()
        {
            Field field = new();
            ScriptedChannel channel = field.AddBroker();
            channel.Script(ScriptedChannel.Publish(Own + "report", BoardCases.Encode("{}"), retained: true));
            field.Platform.UnixSeconds = 4102444800;
            int sleep = field.Wake();

            Check.That((string)channel.Sent[0]! == "connect p1-24-6F-28-00-AB-01   30", "no will");
            Check.That(channel.CountSent(Report + "{\"every\":600,\"time\":4102444800,\"failures\":0,\"awakeMillis\":"
                + field.Platform.Milliseconds.ToString()
                + ",\"readings\":{\"moisture\":50,\"moisture.unit\":\"%\"}}") == 1, (string)channel.Sent[2]!);
            Check.That(channel.Decoded.Count == 2 && channel.CountSent("E0-00") == 1, "the echo, then DISCONNECT");
            Check.That(sleep + field.Platform.Milliseconds == 10 * Minute && field.Flash.Writes == 0, "the period");
        }

        public static void AReportThatDoesNotComeBackHasFailedThoughAnOlderOneIsRetained()
        {
            Field field = new();
            field.Platform.AddBroker()
                .Script(0x90, 4, 0, 1, 0, 0)
                .Script(ScriptedChannel.Publish(Own + "report", BoardCases.Encode("{}"), retained: true));
            field.Wake();
            Check.That(field.Platform.Console.Contains("did not pass the report on"), field.Platform.Console);

            ScriptedChannel next = field.AddBroker();
            field.Wake();
            Check.That(next.CountSent(Report + "{\"every\":600,\"failures\":1,") == 1, "the next one says so");
        }

        public static void WithNoNetworkItGivesUpInTimeAndSleepsLongerUntilOneReportArrives()
        {
            Field field = new();
            field.Platform.Hangs = true;
            int[] periods = { 10, 10, 20, 40, 80, 80 };
            foreach (int minutes in periods)
            {
                int sleep = field.Wake(), awake = field.Platform.Milliseconds;
                Check.That(awake == Probe.GiveUpMillis && sleep + awake == minutes * Minute, "longer each time");
            }

            field.Platform.Hangs = false;
            for (int wake = 0; wake < 3; wake++)
            {
                field.AddBroker();
                Check.That(field.Wake() + field.Platform.Milliseconds == 10 * Minute, "as before");
            }

            Check.That(field.Flash.Writes == periods.Length + 1, "one write ends it");
        }

        public static void ARetainedCommandChangesThePeriodAndIsWrittenOnce()
        {
            Field field = new();
            for (int wake = 0; wake < 3; wake++)
            {
                ScriptedChannel channel = field.AddBroker(wake < 2 ? "{ \"every\": 1800 }" : "");
                Check.That(field.Wake() + field.Platform.Milliseconds == 30 * Minute, "the new period");
                Check.That(channel.CountSent(Report + "{\"every\":1800,") == 1, "the last report has it");
                Check.That(channel.CountSent(Report) == (wake == 0 ? 2 : 1) && field.Flash.Writes == 1, "only once");
            }

            field.AddBroker("{\"every\":null}");
            Check.That(field.Wake() + field.Platform.Milliseconds == 10 * Minute, "back to the file's");
        }

        public static void ABadCommandOrSensorIsNamedInTheReport()
        {
            string[] commands =
            {
                "{\"every\":9}", "{\"every\":86401}", "{\"every\":60.5}", "{\"every\":\"60\"}", "{\"evry\":60}",
                "{\"every\":60,\"x\":1}", "{\"every\":60", "60",
            };
            foreach (string command in commands)
            {
                Field field = new() { IsUnplugged = true };
                ScriptedChannel channel = field.AddBroker(command);
                Check.That(field.Wake() + field.Platform.Milliseconds == 10 * Minute, command);
                string report = (string)channel.Sent[3]!;
                Check.That(report.Contains("\"fault\":\"adc on pin 34: no ADC; sleep/set: give every"), report);
                Check.That(report.Contains("\"moisture\":null"), report);
            }
        }

        public static void AfterAResetItStaysAwakeAndGoesOnReporting()
        {
            Field field = new();
            field.AddBroker("{\"every\":50}");
            field.AddBroker();
            field.AddBroker();
            int sleep = field.Wake(byTimer: false);

            Check.That(field.Platform.Milliseconds == Probe.StayAwakeMillis && sleep == 30000, "two minutes");
            Check.That(field.Platform.Joins == 3 && field.Platform.Channels.Count == 0, "at 0, 50 and 100 s");
        }

        public static void ABatteryTooFlatForTheRadioEndsInALongSleepAndNotInEndlessResets()
        {
            Field field = new();
            field.Platform.BrownsOut = true;
            int resets = 0, sleep = 0;
            for (; sleep == 0 && resets < 10; resets++)
            {
                try
                {
                    sleep = field.Wake(byTimer: false);
                }
                catch (System.InvalidOperationException)
                {
                    // The chip is reset.
                }
            }

            Check.That(resets == 4 && sleep + field.Platform.Milliseconds == 20 * Minute, "the fourth boot sleeps");
            field.Platform.BrownsOut = false;
            field.AddBroker();
            Check.That(field.Wake() + field.Platform.Milliseconds == 10 * Minute, "it reports once it is charged");
        }

        /// <summary>A probe with a moisture sensor that reads half way.</summary>
        private sealed class Field : ISensorBus
        {
            private const string File = "{\"version\":1,\"swarm\":\"field\",\"id\":\"p1\",\"ssid\":\"farm\","
                + "\"host\":\"192.0.2.1\",\"port\":1883,\"tls\":false,"
                + "\"sensors\":\"adc|34|moisture|%|1000 0 3000 100\",\"every\":600,\"sleep\":true}";

            internal readonly ScriptedPlatform Platform = new();
            internal readonly BoardCases.MemorySlots Flash = new();
            internal bool IsUnplugged;

            internal ScriptedChannel AddBroker(string? command = null)
            {
                ScriptedChannel channel = Platform.AddBroker();
                channel.Echoes = true;
                return command == null ? channel
                    : channel.Script(ScriptedChannel.Publish(Own + "sleep/set", BoardCases.Encode(command), true));
            }

            /// <summary>Returns how long it goes to sleep for. The clock then says how long it was awake.</summary>
            internal int Wake(bool byTimer = true)
            {
                Platform.Milliseconds = 0;
                BoardSettings settings = new(BoardCases.Encode(File));
                Broker broker = new(settings, Platform, Platform);
                ProbeMemory memory = new(Flash, settings);
                SensorSet sensors = new(settings.Sensors!, this);
                return new Probe(settings, sensors, broker, memory, Platform).Run(byTimer);
            }

            public void Address(int controller, int sda, int scl, int address)
            {
            }

            public bool TryTransfer(byte[]? write, byte[]? read) => false;

            public int ReadAdc(int pin) => IsUnplugged ? throw new SensorException("no ADC") : 2000;

            public void Wait(int millis) => Platform.Sleep(millis);
        }
    }
}
