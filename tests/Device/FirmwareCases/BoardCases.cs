using System;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Tests.Cases
{
    /// <summary>What the board's own logic asks of the runtime's own base64, strings, arrays and integers.</summary>
    public static class BoardCases
    {
        // As version 1 of hqvp provision wrote it. Later releases must go on reading it.
        public const string VersionOneFile = @"{
  ""version"": 1,
  ""provisioned"": ""2026-01-01T12:00:00.5Z"",
  ""swarm"": ""bench"",
  ""id"": ""n1"",
  ""ssid"": ""Ann\u2019s lab"",
  ""wifiPassword"": ""wifi \u0022secret\u0022"",
  ""host"": ""192.0.2.1"",
  ""port"": 8883,
  ""tls"": true,
  ""user"": ""n1"",
  ""password"": ""mqtt\\secret"",
  ""agent"": ""zczMPaJFlr80SPVAAACgP5dvVUCamZk+AAAAQA=="",
  ""settings"": ""AQAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"
            + @"AAAAwQAAgMAAAABBAACAwAAAAAAAAIBA""
}";

        public static void SettingsFileYieldsItsNodeBitForBit()
        {
            BoardSettings settings = new(Encode(VersionOneFile));
            Check.That(settings.Ssid == "Ann\u2019s lab" && settings.WifiPassword == "wifi \"secret\"", "Wi-Fi");
            Check.That(settings.Host == "192.0.2.1" && settings.Port == 8883 && settings.UseTls, "broker");
            Check.That(settings.User == "n1" && settings.Password == "mqtt\\secret", "login");

            Node node = CreateNode(VersionOneFile);
            Check.That(node.StatusTopic == "hqvp/v1/bench/node/n1/status", "swarm and id");
            Check.That(node.X == 0.1f && node.Y == -1.174f && node.Share == 2f, "position and share");
            Check.That(node.Metric.Xx == 7.665064f && node.Metric.Xy == 1.25f, "matrix");
            Check.That(node.Metric.Yy == 3.334936f && node.Metric.Gain == 0.3f, "gain");
            Check.Near(64, node.Settings.Workspace.Area, 0, "workspace");
        }

        // nanoCLR does not take an element of a string array that was never assigned for null.
        public static void SettingsFileNeedsNoLoginAndNoWifiPassword()
        {
            string file = Replace(VersionOneFile, "\"user\": \"n1\",", "");
            Check.That(Refusal(file) == "missing user", "a password needs a user");

            file = Replace(file, "\"password\": \"mqtt\\\\secret\",", "");
            file = Replace(file, "\"wifi \\u0022secret\\u0022\"", "null");
            BoardSettings settings = new(Encode(Replace(file, "true", "false")));
            Check.That(settings.User == null, "no user");
            Check.That(settings.Password == null, "no password");
            Check.That(settings.WifiPassword == "" && !settings.UseTls, "an open network");
            Check.That(CreateNode(file).Id == "n1", "the node starts");
        }

        public static void BadSettingsAreNamed()
        {
            string[][] faults =
            {
                new[] { "\"version\": 1", "\"version\": 2", "unknown version" },
                new[] { "\"host\"", "\"hots\"", "unknown or repeated key: hots" },
                new[] { "\"192.0.2.1\"", "null", "missing host" },
                new[] { "8883", "65536", "bad port" },
                new[] { "true", "1", "bad tls" },
                new[] { "}", "", "not whole, flat JSON" },
                new[] { "bench", "b\u00e9nch", "not ASCII; use \\uXXXX" },
                new[] { "bench", new string('b', BoardSettings.MaxBytes), "longer than 4096 bytes" },
            };
            foreach (string[] fault in faults)
            {
                string message = Refusal(Replace(VersionOneFile, fault[0], fault[1]));
                Check.That(message == fault[2], message);
            }
        }

        public static void DamagedBase64IsNamed()
        {
            int start = VersionOneFile.IndexOf("\"agent\"") + 10;
            for (int lost = 1; lost <= 4; lost++)
            {
                string message = Refusal(VersionOneFile.Substring(0, start) + VersionOneFile.Substring(start + lost));
                Check.That(message == "bad agent", message);
            }
        }

        public static void SavedStateSurvivesACutAtEveryByte()
        {
            byte[] file = Encode("settings");
            for (int cut = 0; cut <= 8; cut++)
            {
                MemorySlots slots = new();
                SavedState state = new(slots, file);
                state.Poll(Encode("one"));
                state.Poll(Encode("two"));
                slots.CutAfter = cut;
                state.Poll(Encode("six"));

                byte[] stored = new SavedState(slots, file).Stored!;
                Check.That(stored.Length == 3 && stored[0] == (cut < 8 ? 't' : 's'), "the last whole record");
            }
        }

        public static void SavedStateReturnsToTheNode()
        {
            byte[] file = Encode(VersionOneFile);
            MemorySlots slots = new();
            Node before = CreateNode(VersionOneFile);
            SavedState state = new(slots, file);
            Check.That(!state.Restore(before), "nothing at first");
            before.Connected();
            before.Receive("hqvp/v1/bench/node/n1/set", Encode("{\"x\":1.5}"));
            state.Poll(before.TakeUnsaved());

            Node after = CreateNode(VersionOneFile);
            Check.That(new SavedState(slots, file).Restore(after) && after.X == 1.5f, "the position");
        }

        public static void BackoffDoublesUntilALinkLasts()
        {
            Backoff backoff = new(new Random(1));
            for (int ceiling = 1000; ceiling <= 64000; ceiling *= 2)
            {
                int longest = ceiling < Backoff.LongestMillis ? ceiling : Backoff.LongestMillis;
                int delay = backoff.NextDelay(upMillis: 0);
                Check.That(delay > longest / 2 && delay <= longest, "delay " + delay.ToString());
            }

            Check.That(backoff.NextDelay(Backoff.StableMillis) <= Backoff.FirstMillis, "reset");
        }

        // As when Application.Attach never returns.
        public static void WatchdogRebootsANodeThatNeverRan()
        {
            Watchdog stuck = new(), healthy = new();
            for (int check = 1; check <= 19; check++)
            {
                healthy.FeedNode(Watchdog.LowHeapBytes);
                healthy.FeedLink(hears: true);
                Check.That(healthy.Check() == null, "a healthy board");
                Check.That(stuck.Check() == (check < 19 ? null : "node stuck"), "three minutes");
            }
        }

        internal static byte[] Encode(string ascii)
        {
            char[] characters = ascii.ToCharArray();
            byte[] bytes = new byte[characters.Length];
            for (int i = 0; i < bytes.Length; i++)
            {
                bytes[i] = (byte)characters[i];
            }

            return bytes;
        }

        internal static string Replace(string file, string old, string replacement)
        {
            int at = file.IndexOf(old);
            return file.Substring(0, at) + replacement + file.Substring(at + old.Length);
        }

        private static string Refusal(string file)
        {
            try
            {
                CreateNode(file);
                return "accepted";
            }
            catch (ArgumentException e)
            {
                return e.Message;
            }
        }

        internal static Node CreateNode(string file)
        {
            Unplugged unplugged = new();
            return new BoardSettings(Encode(file)).CreateNode(1, unplugged, unplugged);
        }

        /// <summary>Flash whose next write can be cut short.</summary>
        internal sealed class MemorySlots : ISlots
        {
            public readonly byte[][] Records = { new byte[0], new byte[0] };
            public int CutAfter = int.MaxValue;
            public int Writes;

            /// <summary>Whether a cut leaves the rest of the old record behind the start of the new one.</summary>
            public bool WritesInPlace { get; set; }

            public byte[] Read(int slot) => Records[slot];

            public bool Write(int slot, byte[] record)
            {
                Writes++;
                int written = CutAfter < record.Length ? CutAfter : record.Length;
                if (!WritesInPlace || written == record.Length || written > Records[slot].Length)
                {
                    Records[slot] = new byte[written];
                }

                Array.Copy(record, Records[slot], written);
                return written == record.Length;
            }
        }

        internal sealed class Unplugged : ITransport, IClock
        {
            public int Milliseconds => 0;

            public void Publish(string topic, byte[] payload, bool retain)
            {
            }

            public void Subscribe(string[] filters)
            {
            }

            public void Unsubscribe(string filter)
            {
            }
        }
    }
}
