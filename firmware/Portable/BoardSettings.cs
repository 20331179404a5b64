using System;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// A board's settings file, as docs/firmware.md describes it. Errors name the key and never quote a value, which
    /// might be a password.
    /// </summary>
    internal sealed class BoardSettings
    {
        internal const string Path = "I:\\node.json";
        internal const string CaPath = "I:\\ca.pem";
        internal const int MaxBytes = 2048;

        // x, y, xx, xy, yy, mu and share as floats: the runtime's decimal conversions do not keep their bits.
        private const int AgentBytes = 28;

        internal readonly string Ssid, WifiPassword, Host;
        internal readonly string? User, Password;
        internal readonly int Port;
        internal readonly bool UseTls;

        private readonly string[] _keys =
            "version provisioned swarm id ssid wifiPassword host port tls user password agent settings".Split(' ');

        private readonly string?[] _values = new string[13];

        /// <exception cref="ArgumentException">The file is bad; the message says how.</exception>
        internal BoardSettings(byte[] file)
        {
            // The reader would put a question mark in a password. A byte-order mark is fine.
            for (int i = 3; i < file.Length; i++)
            {
                Require(file[i] < 128, "not ASCII; use \\uXXXX", null);
            }

            JsonReader json = new(file, MaxBytes);
            string? unknown = null;
            while (json.Next())
            {
                int index = Array.IndexOf(_keys, json.Key);
                if (index < 0 || _values[index] != null)
                {
                    unknown = json.Key;
                }
                else
                {
                    _values[index] = json.Text ?? (json.Raw == "null" ? null : json.Raw);
                }
            }

            Require(!json.Failed, "not whole, flat JSON", null);

            // The version comes first, since a later one may have other keys.
            Require(Get("version") == "1", "unknown ", "version");
            Require(unknown == null, "unknown or repeated key: ", unknown);
            Ssid = Get("ssid");
            WifiPassword = Find("wifiPassword") ?? string.Empty;
            Host = Get("host");
            Require(int.TryParse(Get("port"), out Port) && Port > 0 && Port < 65536, "bad ", "port");

            // Anything else might be meant as true, and the password would then travel in the clear.
            UseTls = Get("tls") == "true";
            Require(UseTls || Get("tls") == "false", "bad ", "tls");
            User = Find("user");
            Password = Find("password");
            Require(User != null || Password == null, "missing ", "user");
        }

        /// <exception cref="ArgumentException">The file is bad; the message says how.</exception>
        internal Node CreateNode(int bootId, ITransport transport, IClock clock)
        {
            byte[] agent = Decode("agent");
            float[] values = new float[AgentBytes / 4];
            Require(agent.Length == AgentBytes && Bytes.TryReadFloats(agent, 0, values), "bad ", "agent");
            Metric metric = new(values[2], values[3], values[4], values[5]);
            SwarmSettings fallback = new(Decode("settings"));
            Node node = new(Get("swarm"), Get("id"), values[0], values[1], metric, fallback, bootId, transport, clock);
            node.SetShare(values[6]);
            return node;
        }

        private static void Require(bool condition, string fault, string? key)
        {
            if (!condition)
            {
                throw new ArgumentException(fault + key);
            }
        }

        private string? Find(string key) => _values[Array.IndexOf(_keys, key)];

        private string Get(string key)
        {
            string? value = Find(key);
            Require(!string.IsNullOrEmpty(value), "missing ", key);
            return value!;
        }

        private byte[] Decode(string key)
        {
            string text = Get(key);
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
