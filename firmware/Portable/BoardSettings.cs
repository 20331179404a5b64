using System;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// A board's settings file, as docs/reference/firmware.md describes it. Errors name the key and never
    /// quote a value, which might be a password.
    /// </summary>
    internal sealed class BoardSettings
    {
        internal const string Path = "I:\\node.json";
        internal const string CaPath = "I:\\ca.pem";
        internal const int MaxBytes = 2048;

        // x, y, xx, xy, yy, mu and share as floats: the runtime's decimal conversions do not keep their bits.
        private const int AgentFloats = 7;
        private const int HighestPort = 65535;

        internal readonly string Ssid, WifiPassword, Host;
        internal readonly string? User, Password;
        internal readonly int Port;
        internal readonly bool UseTls;

        private readonly string _swarm, _id;
        private readonly float[] _agent = new float[AgentFloats];
        private readonly byte[] _swarmSettings;

        /// <exception cref="ArgumentException">The file is bad; the message says how.</exception>
        internal BoardSettings(byte[] file)
        {
            SettingsMembers members = new(file, MaxBytes);

            // The version comes first, since a later one may have other keys.
            if (Required(members.Take("version"), "version") != "1")
            {
                throw new ArgumentException("unknown version");
            }

            members.Take("provisioned");
            string? swarm = members.Take("swarm");
            string? id = members.Take("id");
            string? ssid = members.Take("ssid");
            WifiPassword = members.Take("wifiPassword") ?? string.Empty;
            string? host = members.Take("host");
            string? port = members.Take("port");
            string? tls = members.Take("tls");
            User = members.Take("user");
            Password = members.Take("password");
            string? agent = members.Take("agent");
            string? swarmSettings = members.Take("settings");

            // Before any key is called missing, so that a misspelt one is named as it stands in the file.
            if (members.LeftOver != null)
            {
                throw new ArgumentException("unknown or repeated key: " + members.LeftOver);
            }

            _swarm = Required(swarm, "swarm");
            _id = Required(id, "id");
            Ssid = Required(ssid, "ssid");
            Host = Required(host, "host");
            Port = ReadPort(Required(port, "port"));
            UseTls = ReadTls(Required(tls, "tls"));
            if (Password != null)
            {
                Required(User, "user");
            }

            byte[] agentBytes = ReadBase64(agent, "agent");
            if (agentBytes.Length != AgentFloats * sizeof(float) || !Bytes.TryReadFloats(agentBytes, 0, _agent))
            {
                throw new ArgumentException("bad agent");
            }

            _swarmSettings = ReadBase64(swarmSettings, "settings");
        }

        /// <exception cref="ArgumentException">The node refuses a value; the message says which.</exception>
        internal Node CreateNode(int bootId, ITransport transport, IClock clock)
        {
            Metric metric = new(xx: _agent[2], xy: _agent[3], yy: _agent[4], gain: _agent[5]);
            SwarmSettings fallback = new(_swarmSettings);
            Node node = new(_swarm, _id, x: _agent[0], y: _agent[1], metric, fallback, bootId, transport, clock);
            node.SetShare(share: _agent[6]);
            return node;
        }

        private static string Required(string? value, string key) =>
            string.IsNullOrEmpty(value) ? throw new ArgumentException("missing " + key) : value!;

        private static int ReadPort(string text) =>
            int.TryParse(text, out int port) && port > 0 && port <= HighestPort
                ? port
                : throw new ArgumentException("bad port");

        // Anything else might be meant as true, and the password would then travel in the clear.
        private static bool ReadTls(string text) => text switch
        {
            "true" => true,
            "false" => false,
            _ => throw new ArgumentException("bad tls"),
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
