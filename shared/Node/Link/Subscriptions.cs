using System;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The node's filters, and whether they are in force. They go out a few at a time, since each can release many
    /// retained messages. Every batch ends with a topic of its own, to which the node then publishes. That echo proves
    /// that the batch is in force, and on most brokers that its retained messages have arrived.
    /// </summary>
    internal sealed class Subscriptions
    {
        // With the echo's topic that is eight, the most that some brokers take in one packet.
        private const int BatchSize = 7;
        private const int RetryMillis = 2000;

        // A retained message in this pause after an echo shows that the broker does not keep them in order.
        private const int PauseMillis = 5;

        // On such a broker the next batch waits for a lull in them, and the cell is in doubt for longer still.
        private const int StragglerLullMillis = 100;
        private const int StragglerLimitMillis = 5000;

        internal readonly Session Session;

        // A filter stands here once for each user.
        private readonly StringList _filters = new();

        // The same for the many filters that their users can spell again, which are known here only by their hashes.
        private int[] _hashes = new int[0];

        // The filters yet to go out, with those that the cell depends on at the front.
        private readonly StringList _waiting = new();
        private readonly StringList _leaving = new();
        private int _essentialWaiting;
        private bool _batchIsEssential;

        // The batch on its way, which ends with the filter of its echo, and that echo's leaf.
        private string[]? _batch;
        private string? _echo;
        private int _attempts;
        private long _sentAt;
        private long _pauseUntil;
        private long _essentialEchoAt;
        private long _missedUntil;
        private bool _brokerReorders;

        // The first batch asks for the status that the node has just published, which tests the broker's order.
        private bool _awaitsOwnStatus;

        internal Subscriptions(Session session)
        {
            Session = session;
        }

        /// <summary>Whether a batch is on its way, so that what arrives may be a retained message.</summary>
        internal bool IsFetching => _echo != null;

        /// <summary>Whether every filter is in force.</summary>
        internal bool IsIdle => _echo == null && _waiting.Count == 0;

        /// <summary>Whether every filter that the cell depends on is in force.</summary>
        internal bool IsConfirmed => _essentialWaiting == 0 && !_batchIsEssential;

        /// <summary>Whether the host has skipped messages that heartbeats may not have made good yet.</summary>
        internal bool HasMissed => Session.Now < _missedUntil;

        /// <summary>Whether they are in force, and no message that matters can still be missing.</summary>
        internal bool IsComplete => IsConfirmed && !HasMissed && Session.Now >= StragglersUntil;

        private long StragglersUntil =>
            _brokerReorders ? _essentialEchoAt + Schedule.Sooner(Session.RollCallMillis, StragglerLimitMillis) : 0;

        /// <summary>Gives a filter one more user, who gets its retained messages even if it is in force.</summary>
        internal void Add(string filter, bool essential)
        {
            _filters.Add(filter);
            _leaving.Remove(filter);
            Fetch(filter, essential);
        }

        /// <summary>Adds or removes a user who keeps the text, to <see cref="Fetch"/> it after a restart.</summary>
        internal void SetUnkept(string filter, bool isWanted, bool essential)
        {
            int[] old = _hashes;
            _hashes = new int[isWanted ? old.Length + 1 : old.Length - 1];
            if (isWanted)
            {
                old.CopyTo(_hashes, 0);
                _hashes[old.Length] = filter.GetHashCode();
                _leaving.Remove(filter);
                Fetch(filter, essential);
            }
            else
            {
                old[Array.IndexOf(old, filter.GetHashCode())] = old[_hashes.Length];
                Array.Copy(old, _hashes, _hashes.Length);
                LeaveIfUnused(filter);
            }
        }

        /// <summary>A filter with no user goes once all new ones are in force, so that a swap leaves no gap.</summary>
        internal void Remove(string filter)
        {
            _filters.Remove(filter);
            LeaveIfUnused(filter);
        }

        /// <summary>Subscribes to one of the filters again, for its retained messages.</summary>
        internal void Fetch(string filter, bool essential)
        {
            Session.Schedule.Wake();
            int place = _waiting.IndexOf(filter);
            if (place >= 0 && (place < _essentialWaiting || !essential))
            {
                return;
            }

            _waiting.Remove(filter);
            _waiting.Insert(essential ? _essentialWaiting++ : _waiting.Count, filter);
        }

        /// <summary>Subscribes to the kept filters again, after a silence or on a new connection.</summary>
        internal void Restart(bool isNewConnection)
        {
            _waiting.Clear();
            _essentialWaiting = 0;
            for (int i = 0; i < _filters.Count; i++)
            {
                Fetch(_filters[i], essential: true);
            }

            if (isNewConnection)
            {
                _leaving.Clear();
                _brokerReorders = false;
                _awaitsOwnStatus = true;
            }
            else if (_echo != null)
            {
                _leaving.Add(Session.Own + _echo);
            }

            _echo = null;
            _batch = null;
        }

        /// <summary>The host has skipped messages, which only the next heartbeats make good.</summary>
        internal void OnMissed()
        {
            _missedUntil = Session.Now + Session.RollCallMillis;
            Session.Schedule.Wake();
        }

        /// <summary>The broker has handed the node a message from its store.</summary>
        internal void OnRetained(bool isOwnStatus)
        {
            _awaitsOwnStatus &= !isOwnStatus;
            _brokerReorders |= _echo == null && !isOwnStatus;
            if (_brokerReorders && !isOwnStatus)
            {
                _pauseUntil = Session.Now + StragglerLullMillis;
                Session.Schedule.Wake();
            }
        }

        internal void OnEcho(string leaf)
        {
            if (leaf != _echo)
            {
                return;
            }

            if (_attempts == 1)
            {
                Session.TimeRoundTrip(_sentAt);
                _brokerReorders |= _awaitsOwnStatus;
            }

            _awaitsOwnStatus = false;
            _echo = null;
            _batch = null;
            _essentialEchoAt = _batchIsEssential ? Session.Now : _essentialEchoAt;
            _pauseUntil = Session.Now + (_brokerReorders ? StragglerLullMillis : PauseMillis);
            _leaving.Add(Session.Own + leaf);
            Session.Schedule.Wake();
        }

        /// <summary>Ends the batch whose echo has come, and sends what is due.</summary>
        [OwnFrame]
        internal void Update()
        {
            Session.Schedule.WakeBy(_missedUntil);
            Session.Schedule.WakeBy(StragglersUntil);
            if (_echo != null)
            {
                int patience = RetryMillis + (2 * Session.RoundTripMillis);
                if (Session.IsUp && Session.Schedule.IsDueElseWake(_sentAt + patience))
                {
                    Send();
                }
            }
            else if (Session.IsUp && Session.Schedule.IsDueElseWake(_pauseUntil))
            {
                _batchIsEssential = _essentialWaiting > 0;
                if (_waiting.Count > 0)
                {
                    BeginBatch();
                    Send();
                    return;
                }

                // Back to back, so that a host can put them in one packet.
                for (int i = 0; i < _leaving.Count; i++)
                {
                    Session.Unsubscribe(_leaving[i]);
                }

                _leaving.Clear();
            }
        }

        private void LeaveIfUnused(string filter)
        {
            if (_filters.IndexOf(filter) < 0 && Array.IndexOf(_hashes, filter.GetHashCode()) < 0)
            {
                int place = _waiting.Remove(filter);
                _essentialWaiting -= place >= 0 && place < _essentialWaiting ? 1 : 0;

                // A new connection starts with no filters.
                if (Session.IsUp)
                {
                    _leaving.Add(filter);
                    Session.Schedule.Wake();
                }
            }
        }

        private void BeginBatch()
        {
            int count = _waiting.Count < BatchSize ? _waiting.Count : BatchSize;
            _batch = _waiting.Take(count, room: 1);
            _essentialWaiting = _essentialWaiting > count ? _essentialWaiting - count : 0;
            _echo = Topics.Sync + "/" + ((uint)(Session.Boot + Session.NextSequence())).ToString();
            _batch[count] = Session.Own + _echo;
            _attempts = 0;
        }

        private void Send()
        {
            _attempts++;
            _sentAt = Session.Now;
            Session.Schedule.WakeBy(_sentAt + RetryMillis);
            Session.Subscribe(_batch!);
            Session.Publish(_echo!, null, retain: false);
        }
    }
}
