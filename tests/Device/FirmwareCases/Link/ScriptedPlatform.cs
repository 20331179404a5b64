using System.Collections;
using System.IO;
using System.Threading;
using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Cases
{
    /// <summary>One thread, a clock that moves only in a sleep, and a network that follows a script.</summary>
    internal sealed class ScriptedPlatform : IRuntime, INetwork
    {
        /// <summary>What the next attempts to open a socket get. When none is left, nothing answers.</summary>
        internal readonly ArrayList Channels = new();

        internal string Console = "";
        internal int Compactions, Joins;

        /// <summary>Work that is given a time limit never ends, as when the network is not there.</summary>
        internal bool Hangs;

        /// <summary>The chip is reset when such work starts the radio.</summary>
        internal bool BrownsOut;

        public int Milliseconds { get; set; }

        public long UnixSeconds { get; set; }

        public int FreeBytes { get; set; } = 100000;

        public int Signal => -60;

        public byte[] HardwareAddress => new byte[] { 0x24, 0x6F, 0x28, 0, 0xAB, 1 };

        /// <summary>Adds a broker that answers the next login with this code.</summary>
        internal ScriptedChannel AddBroker(byte code = 0)
        {
            ScriptedChannel channel = new();
            Channels.Add(channel);
            return channel.Script(0x20, 2, 0, code);
        }

        public void CompactHeap() => Compactions++;

        public void Log(string line) => Console += line + "\n";

        public void Sleep(int millis) => Milliseconds += millis;

        public void Start(ThreadStart work) => work();

        public void RunWithin(ThreadStart work, int millis)
        {
            if (BrownsOut)
            {
                throw new System.InvalidOperationException("reset");
            }

            if (Hangs)
            {
                Sleep(millis);
            }
            else
            {
                work();
            }
        }

        public void Join() => Joins++;

        public IMqttChannel Open(string host, int port, bool withTls)
        {
            if (Channels.Count == 0)
            {
                throw new IOException("nothing answers");
            }

            IMqttChannel channel = (IMqttChannel)Channels[0]!;
            Channels.RemoveAt(0);
            return channel;
        }
    }
}
