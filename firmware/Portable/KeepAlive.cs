namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// MQTT's keep-alive, without the thread that M2Mqtt gives it, which takes a kilobyte of heap. The client is told
    /// that there is none, and the period is written into its CONNECT packet on the way out.
    /// </summary>
    internal sealed class KeepAlive
    {
        private const int LeastSeconds = 8;

        // After the packet's type and length come the protocol's name and level, the flags, and then the period.
        private const int BytesBeforePeriod = 8;

        private int _quietMillis;

        /// <summary>
        /// The period is two heartbeats. The broker sends the will after one and a half periods, just before peers
        /// would time the node out.
        /// </summary>
        internal KeepAlive(int heartbeatMillis)
        {
            int seconds = 2 * heartbeatMillis / 1000;
            Seconds = seconds > LeastSeconds ? seconds : LeastSeconds;
        }

        internal int Seconds { get; }

        /// <summary>Call with each packet before it is sent.</summary>
        internal void OnSending(byte[] packet)
        {
            const byte Connect = 0x10;
            _quietMillis = 0;
            if (packet[0] == Connect)
            {
                int lastDigit = 1;
                while (packet[lastDigit] >= PacketGate.MoreDigits)
                {
                    lastDigit++;
                }

                int at = lastDigit + 1 + BytesBeforePeriod;
                packet[at] = (byte)(Seconds >> 8);
                packet[at + 1] = (byte)Seconds;
            }
        }

        /// <summary>
        /// Call every <see cref="LinkMonitor.PollMillis"/>. Returns a PINGREQ if one is due, as it is only when the
        /// heartbeats have slowed since the board connected.
        /// </summary>
        internal byte[]? Poll()
        {
            const byte PingRequest = 0xC0;
            _quietMillis += LinkMonitor.PollMillis;
            return _quietMillis >= Seconds * 1000 * 3 / 4 ? new byte[] { PingRequest, 0 } : null;
        }
    }
}
