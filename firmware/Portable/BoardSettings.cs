using System;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// A board's settings file, as docs/internals/flashing.md describes it. Errors name the key and never
    /// quote a value, which might be a password.
    /// </summary>
    internal sealed class BoardSettings
    {
        internal const string Path = "I:\\node.json";
        internal const string CaPath = "I:\\ca.pem";
        internal const int MaxBytes = 4096;

        // x, y, xx, xy, yy, mu and share as floats: the runtime's decimal conversions do not keep their bits.
        private const int AgentFloats = 7;
        private const int HighestPort = 65535;
        private const int LongestEverySeconds = 86400;
        private const int UsualEverySeconds = 10;

        internal readonly string Swarm, Id, Ssid, WifiPassword, Host;
        internal readonly string? User, Password;
        internal readonly int Port;
        internal readonly bool UseTls, Sleeps, IsRobot, MeasuresSignal;
        internal readonly int EverySeconds;

        /// <summary>Differs in each file that hqvp writes; null if the file leaves it out.</summary>
        internal readonly string? Provisioned;

        /// <summary>As a <c>SensorSet</c> reads them; null if the board has none.</summary>
        internal readonly string? Sensors;

        // A board that sleeps builds no node, and its file leaves these out.
        private readonly string? _agent, _swarmSettings, _room;

        /// <exception cref="ArgumentException">The file is bad; the message says how.</exception>
        internal BoardSettings(byte[] file)
        {
            SettingsMembers members = new(file, MaxBytes);

            // The version comes first, since a later one may have other keys.
            if (Required(members.Take("version"), "version") != "1")
            {
                throw new ArgumentException("unknown version");
            }

            // In the order of the file, in which each is found at once.
            Provisioned = members.Take("provisioned");
            string? swarm = members.Take("swarm");
            string? id = members.Take("id");
            string? ssid = members.Take("ssid");
            WifiPassword = members.Take("wifiPassword") ?? string.Empty;
            string? host = members.Take("host");
            string? port = members.Take("port");
            string? tls = members.Take("tls");
            User = members.Take("user");
            Password = members.Take("password");
            _agent = members.Take("agent");
            _swarmSettings = members.Take("settings");
            _room = members.Take("room");
            Sensors = members.Take("sensors");
            string? every = members.Take("every");
            Sleeps = ReadFlag(members.Take("sleep") ?? "false", "sleep");
            string? robot = members.Take("robot");
            MeasuresSignal = ReadFlag(members.Take("scan") ?? "false", "scan");

            // Before any key is called missing, so that a misspelt one is named as it stands in the file.
            if (members.LeftOver != null)
            {
                throw new ArgumentException("unknown or repeated key: " + members.LeftOver);
            }

            Swarm = Required(swarm, "swarm");
            Id = Required(id, "id");
            Ssid = Required(ssid, "ssid");
            Host = Required(host, "host");
            Port = ReadNumber(Required(port, "port"), HighestPort, "port");
            UseTls = ReadFlag(Required(tls, "tls"), "tls");
            EverySeconds = every == null ? UsualEverySeconds : ReadNumber(every, LongestEverySeconds, "every");
            IsRobot = robot == null ? !NamesItsWriter(Provisioned) : ReadFlag(robot, "robot");
            if (Password != null)
            {
                Required(User, "user");
            }

            if (Sleeps)
            {
                Required(Sensors, "sensors");
            }
        }

        /// <exception cref="ArgumentException">A value is bad; the message says which.</exception>
        internal Node CreateNode(int bootId, ITransport transport, IClock clock)
        {
            byte[] bytes = ReadBase64(_agent, "agent");
            float[] agent = new float[AgentFloats];
            if (bytes.Length != AgentFloats * sizeof(float) || !Bytes.TryReadFloats(bytes, 0, agent))
            {
                throw new ArgumentException("bad agent");
            }

            Metric metric = new(xx: agent[2], xy: agent[3], yy: agent[4], gain: agent[5]);
            SwarmSettings fallback = new(ReadBase64(_swarmSettings, "settings"));
            Node node = new(Swarm, Id, x: agent[0], y: agent[1], metric, fallback, bootId, transport, clock);
            node.SetShare(share: agent[6]);
            node.SetRoom(_room);
            return node;
        }

        // Up to 0.2.0 every board was a robot, and a firmware refuses a key that it does not know. So a plain board's
        // file has no "robot", and is told from theirs by the "by hqvp" after its date, which they ignore.
        private static bool NamesItsWriter(string? provisioned) => provisioned != null && provisioned.Contains("hqvp");

        private static string Required(string? value, string key) =>
            string.IsNullOrEmpty(value) ? throw new ArgumentException("missing " + key) : value!;

        private static int ReadNumber(string text, int most, string key) =>
            int.TryParse(text, out int number) && number > 0 && number <= most
                ? number
                : throw new ArgumentException("bad " + key);

        // Anything else might be meant as true, and without tls the password would then travel in the clear.
        private static bool ReadFlag(string text, string key) => text switch
        {
            "true" => true,
            "false" => false,
            _ => throw new ArgumentException("bad " + key),
        };

        private static byte[] ReadBase64(string? value, string key)
        {
            string text = Required(value, key);
            try
            {
                return Convert.FromBase64String(text);
            }
            catch
            {
                throw new ArgumentException("bad " + key);
            }
        }
    }
}
