using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// One retained record of the node's own: sent when it changes and with every heartbeat. A change waits until the
    /// last record has come back, so a busy broker slows the swarm down instead of drowning in it.
    /// </summary>
    internal sealed class Announcer
    {
        private const int FirstRetryMillis = 1000;

        // Whoever asks for proof of life within this time of a record shares the next one.
        private const int AnswerGapMillis = 50;

        private readonly Session _session;
        private readonly RateLimit _limit;
        private readonly bool _hearsEcho;
        private byte[]? _payload;
        private byte[]? _tail;
        private long _sentAt;
        private long _changedAt;
        private int _retryMillis = FirstRetryMillis;

        // The oldest record that has not come back, and the first with the present values.
        private bool _awaitsEcho;
        private int _awaited;
        private long _awaitedSince;
        private int _firstOfPresent;

        /// <param name="session">The session.</param>
        /// <param name="hearsEcho">Whether the node subscribes to the record's topic.</param>
        internal Announcer(Session session, bool hearsEcho)
        {
            _session = session;
            _limit = new RateLimit(session, burst: 0);
            _hearsEcho = hearsEcho;
        }

        /// <summary>The topic of the record in the scope, or null if there is none.</summary>
        internal string? Leaf { get; private set; }

        /// <summary>
        /// Whether the values last offered have gone out and, where the node would hear it, come back.
        /// </summary>
        internal bool IsDelivered => !IsBehind && (!_awaitsEcho || _awaited - _firstOfPresent > 0);

        private bool IsBehind { get; set; }

        /// <summary>Sends the record afresh at the next offer.</summary>
        internal void Restart()
        {
            _payload = null;
            _awaitsEcho = false;
            _limit.Restart();
            IsBehind = Leaf != null;
        }

        /// <summary>Sends the record early, for a peer that asks for proof of life.</summary>
        internal void Answer()
        {
            _limit.RepeatWithin(_session.Schedule.MillisUntil(_sentAt + AnswerGapMillis + _session.RoundTripMillis));
            _session.Schedule.Wake();
        }

        /// <summary>
        /// Publishes the record if that is due. Changes are the least gap apart, or half the swarm's pace. The tail is
        /// another array whenever it changes.
        /// </summary>
        internal void Offer(string leaf, float[] values, byte[]? tail, int leastGapMillis = 100)
        {
            Session session = _session;
            IsBehind = _payload == null || leaf != Leaf || !NodeRecord.Holds(_payload, values, 0) || tail != _tail;
            if (!session.IsUp)
            {
                return;
            }

            int gap = session.PaceMillis / 2;
            int wait = _limit.MillisUntilDue(IsBehind && !_awaitsEcho, gap > leastGapMillis ? gap : leastGapMillis);
            bool retries = _awaitsEcho && !IsDelivered
                && session.Schedule.IsDueElseWake(_sentAt + _retryMillis + (2 * session.RoundTripMillis));
            if (retries || wait == 0)
            {
                _retryMillis = retries && _retryMillis < session.Timeouts.Heartbeat ? 2 * _retryMillis : _retryMillis;
                Send(leaf, values, tail);
                wait = Schedule.Sooner(session.Timeouts.Heartbeat, IsDelivered ? int.MaxValue : _retryMillis);
            }

            session.Schedule.WakeIn(wait);
        }

        /// <summary>Repeats the last record out of turn.</summary>
        internal void Beat()
        {
            if (_payload != null && Leaf != null)
            {
                _payload = NodeRecord.Renumber(_payload, _session.NextSequence());
                _session.Publish(_session.Scope + Leaf, _payload, retain: true);
            }
        }

        internal void Withdraw()
        {
            if (Leaf != null && _session.IsUp)
            {
                _session.Publish(_session.Scope + Leaf, null, retain: true);
                Leaf = null;
                Restart();
            }
        }

        /// <summary>Takes a record of this boot that has come back. False if it is an old one.</summary>
        internal bool OnEcho(int sequence)
        {
            if (!_awaitsEcho || sequence - _awaited < 0)
            {
                return false;
            }

            if (sequence == _awaited)
            {
                _session.TimeRoundTrip(_awaitedSince);
            }

            if (!IsDelivered)
            {
                _session.Schedule.Wake();
            }

            _retryMillis = FirstRetryMillis;
            _awaitsEcho = sequence - _firstOfPresent < 0;
            _awaited = _firstOfPresent;
            _awaitedSince = _changedAt;
            return true;
        }

        [OwnFrame]
        private void Send(string leaf, float[] values, byte[]? tail)
        {
            Session session = _session;
            int sequence = session.NextSequence();
            _sentAt = session.Now;
            _limit.NoteSent(IsBehind, session.Timeouts.Heartbeat);
            if (IsBehind)
            {
                _payload = NodeRecord.Encode(session.Sender, session.Boot, sequence, session.Digest, values, tail);
                _tail = tail;
                _firstOfPresent = sequence;
                _changedAt = _sentAt;
                IsBehind = false;
            }
            else
            {
                _payload = NodeRecord.Renumber(_payload!, sequence);
            }

            if (_hearsEcho && !_awaitsEcho)
            {
                _awaitsEcho = true;
                _awaited = sequence;
                _awaitedSince = _sentAt;
            }

            // The new topic first, so that a listener to both never finds the node gone.
            session.Publish(session.Scope + leaf, _payload, retain: true);
            if (Leaf != null && Leaf != leaf)
            {
                session.Publish(session.Scope + Leaf, null, retain: true);
            }

            Leaf = leaf;
        }
    }
}
