using System;
using System.Collections;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// Judges one connection by what arrives, since a dead one can look open for many minutes. Callers hold a lock
    /// for everything that concerns requests.
    /// </summary>
    internal sealed class LinkMonitor
    {
        private const int AnswerMillis = 10000;
        private const int SilenceMarginMillis = 5000;

        // Oldest first.
        private readonly ArrayList _unanswered = new();
        private int _heardAt;

        /// <summary>
        /// A broker drops the older of two connections with one client id. With the hardware address in it, a board
        /// replaces its own dead connection at once, and two boards given one node id both stay connected.
        /// </summary>
        internal static string ClientId(string nodeId, byte[] hardwareAddress) =>
            nodeId + "-" + BitConverter.ToString(hardwareAddress);

        /// <summary>
        /// M2Mqtt repeats an unanswered UNSUBSCRIBE, which would undo a later subscription to its filter unnoticed.
        /// A SUBSCRIBE that is held back the node does notice, and asks for again.
        /// </summary>
        internal bool MaySubscribe(string[] filters)
        {
            foreach (Request request in _unanswered)
            {
                if (request.Leaves != null && Array.IndexOf(filters, request.Leaves) >= 0)
                {
                    return false;
                }
            }

            return true;
        }

        /// <summary>The connection was made, or a message came. The node's own heartbeat counts.</summary>
        internal void OnHeard(int now) => _heardAt = now;

        /// <summary>Notes a SUBSCRIBE, or an UNSUBSCRIBE with the filter that it leaves.</summary>
        internal void OnSent(int packetId, string? leaves, int now) =>
            _unanswered.Add(new Request { PacketId = packetId, Leaves = leaves, SentAt = now });

        internal void OnAnswer(int packetId)
        {
            for (int i = _unanswered.Count - 1; i >= 0; i--)
            {
                if (((Request)_unanswered[i]!).PacketId == packetId)
                {
                    _unanswered.RemoveAt(i);
                }
            }
        }

        /// <summary>Why the connection should be given up, or null.</summary>
        internal string? FindFault(int now, int heartbeatMillis) =>
            _unanswered.Count > 0 && now - ((Request)_unanswered[0]!).SentAt > AnswerMillis ? "no SUBACK"
            : now - _heardAt > (3 * heartbeatMillis) + SilenceMarginMillis ? "no traffic"
            : null;

        private sealed class Request
        {
            internal int PacketId, SentAt;
            internal string? Leaves;
        }
    }
}
