namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// Judges one connection by its traffic, since a dead one can look open for many minutes. It counts polls instead
    /// of reading a clock, so time in which the board was too busy to listen does not count.
    /// </summary>
    internal sealed class LinkMonitor
    {
        internal const int PollMillis = 1000;

        /// <summary>
        /// MQTT's keep-alive, which is two heartbeats. The broker sends the will after one and a half of these, just
        /// before peers would time the node out.
        /// </summary>
        internal readonly int KeepAliveSeconds;

        private const int LeastKeepAliveSeconds = 8;
        private const int SilentHeartbeats = 3;
        private const int SilenceMarginMillis = 5000;
        private const int StallMillis = 10000;

        private int _arrivals, _departures;
        private int _quietMillis, _stalledMillis, _sentAt;

        internal LinkMonitor(int heartbeatMillis)
        {
            int seconds = 2 * heartbeatMillis / 1000;
            KeepAliveSeconds = seconds > LeastKeepAliveSeconds ? seconds : LeastKeepAliveSeconds;
        }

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
        /// Call as often with whether the socket is full. Returns whether that has lasted too long: the peers'
        /// messages may go on arriving while the node is mute.
        /// </summary>
        internal bool IsMute(bool isStalled)
        {
            _stalledMillis = isStalled ? _stalledMillis + PollMillis : 0;
            return _stalledMillis >= StallMillis;
        }

        /// <summary>
        /// Call as often with the count of what has left. A ping is due only when the heartbeats have slowed since the
        /// board connected. This goes by the clock, as the broker does.
        /// </summary>
        internal bool IsPingDue(int departures, int now)
        {
            _sentAt = departures == _departures ? _sentAt : now;
            _departures = departures;
            return now - _sentAt >= KeepAliveSeconds * 1000 * 3 / 4;
        }
    }
}
