namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// Times how long messages have been waiting in the socket, and so decides which to give up. First it rations the
    /// topics on which anyone may publish, which the cell does not depend on. If that is not enough, everything goes
    /// until the socket is empty.
    /// </summary>
    internal sealed class Backlog
    {
        // A swarm's heartbeats may all come at once.
        internal const int RationAfterMillis = 1000;

        // A round of a goal among a hundred nodes must fit, solves included. Much later, peers would time out.
        internal const int ShedAfterMillis = 12000;

        // The ration for one backlog: a few commands in a row, and then two a second.
        internal const int RationBurst = 4;
        internal const int RationMillis = 500;

        private bool _hasBegun;
        private int _since, _rationUsed;

        /// <summary>Call for each packet. Returns the time since the first that followed an empty socket.</summary>
        internal int Measure(int now)
        {
            if (!_hasBegun)
            {
                _hasBegun = true;
                _since = now;
                _rationUsed = 0;
            }

            return now - _since;
        }

        /// <summary>The socket is empty.</summary>
        internal void End() => _hasBegun = false;

        /// <summary>Whether the ration lets in a message on this topic.</summary>
        internal bool Admits(string topic, int backlogMillis)
        {
            string leaf = topic.Substring(topic.LastIndexOf('/') + 1);
            if (leaf != "event" && leaf != "set" && leaf != "position")
            {
                return true;
            }

            if (_rationUsed >= RationBurst + (backlogMillis / RationMillis))
            {
                return false;
            }

            _rationUsed++;
            return true;
        }
    }
}
