using System;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// Judges one connection by its traffic, since a dead one can look open for many minutes. It counts the node's
    /// polls instead of reading a clock, so time in which the board was too busy to listen does not count.
    /// </summary>
    internal sealed class LinkMonitor
    {
        internal const int PollMillis = 1000;

        private const int SilentHeartbeats = 3;
        private const int SilenceMarginMillis = 5000;
        private const int StallMillis = 10000;

        private int _arrivals;
        private int _quietMillis, _stalledMillis;

        /// <summary>
        /// A broker drops the older of two connections with one client id. With the hardware address in it, a board
        /// replaces its own dead connection at once, and two boards given one node id both stay connected.
        /// </summary>
        internal static string ClientId(string nodeId, byte[] hardwareAddress) =>
            nodeId + "-" + BitConverter.ToString(hardwareAddress);

        /// <summary>
        /// Call at most every <see cref="PollMillis"/> with the count of what has arrived, the node's own heartbeats
        /// included. Returns whether the link has been quiet for too long.
        /// </summary>
        internal bool IsSilent(int arrivals, int heartbeatMillis)
        {
            _quietMillis = arrivals == _arrivals ? _quietMillis + PollMillis : 0;
            _arrivals = arrivals;
            return _quietMillis >= (SilentHeartbeats * heartbeatMillis) + SilenceMarginMillis;
        }

        /// <summary>
        /// Call as often with whether a packet is overdue to leave. Returns whether that has lasted too long: the
        /// peers' messages may go on arriving while the node is mute.
        /// </summary>
        internal bool IsMute(bool isStalled)
        {
            _stalledMillis = isStalled ? _stalledMillis + PollMillis : 0;
            return _stalledMillis >= StallMillis;
        }
    }
}
