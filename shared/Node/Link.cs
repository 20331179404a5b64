using System.Collections;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The node's side of the connection: its time, what it sends, and its subscriptions. These go out a few at a
    /// time, since each can release retained messages into a queue that has no limit. Every batch ends with a topic
    /// of its own, to which the node then publishes. That echo proves that the batch is in force and that its
    /// retained messages have arrived.
    /// </summary>
    internal sealed class Link
    {
        private const int BatchSize = 8;
        private const int RetryMillis = 2000;

        internal readonly string Id;
        internal readonly string Root;

        /// <summary>What the node's own topics start with, below the root.</summary>
        internal readonly string Own;

        /// <summary>The header of the node's own records.</summary>
        internal readonly NodeRecord Header = new();

        /// <summary>Milliseconds since the node was made. Unlike the clock it never wraps.</summary>
        internal long Now;
        internal long HeardAt;

        /// <summary>When the node next has something to do.</summary>
        internal long WakeAt;

        /// <summary>The node is unsure until then, because a table had to turn somebody away.</summary>
        internal long FullUntil;
        internal int Heartbeat;

        /// <summary>How long a record stands if it is not repeated.</summary>
        internal int Timeout;

        /// <summary>How long the node's last record took to come back. What can wait, waits that much longer.</summary>
        internal int RoundTrip;
        internal bool Up;

        /// <summary>The next step renews all leases and says everything again.</summary>
        internal bool Repeating;

        /// <summary>Every subscription that the cell depends on is in force.</summary>
        internal bool Confirmed;

        private readonly ITransport _transport;

        // A filter stands here once for each user.
        private readonly ArrayList _filters = new();
        private readonly ArrayList _waiting = new();
        private readonly ArrayList _batch = new();
        private readonly ArrayList _leaving = new();
        private string? _echo;
        private long _retryAt;

        internal Link(string swarm, string id, int boot, ITransport transport)
        {
            Id = id;
            Root = Topics.Root(swarm);
            Own = Topics.Nodes + id + "/";
            Header.Sender = NodeRecord.SenderOf(id);
            Header.Boot = boot;
            _transport = transport;
        }

        /// <summary>Whether silence from a peer can be blamed on the peer.</summary>
        internal bool IsAlive() => Up && Now - HeardAt < Heartbeat * 9 / 4;

        /// <summary>Whether the time has come. If not, the node will wake for it.</summary>
        internal bool IsDue(long time)
        {
            if (time > Now && time < WakeAt)
            {
                WakeAt = time;
            }

            return time <= Now;
        }

        internal void Repeat()
        {
            Repeating = true;
            WakeAt = 0;
        }

        /// <summary>Publishes on a topic of the node's own. A null payload clears it.</summary>
        internal void Publish(string leaf, byte[]? payload, bool retain = true)
        {
            if (Up)
            {
                _transport.Publish(Root + Own + leaf, payload ?? new byte[0], retain);
            }
        }

        /// <summary>
        /// Gives a filter one more user or one fewer. A new user gets the retained messages even if the filter is in
        /// force. One with no user goes once all new ones are in force, so that a swap leaves no gap.
        /// </summary>
        internal void Listen(object? filter, bool wanted = true)
        {
            if (wanted)
            {
                _filters.Add(filter);
                _leaving.Remove(filter);
                Enqueue(filter);
                return;
            }

            _filters.Remove(filter);
            if (!_filters.Contains(filter))
            {
                _waiting.Remove(filter);
                _leaving.Add(filter);
            }
        }

        /// <summary>Subscribes again to the filters given, or to all.</summary>
        internal void Fetch(ArrayList? filters)
        {
            filters ??= _filters;
            for (int i = 0; i < filters.Count; i++)
            {
                Enqueue(filters[i]);
            }

            _retryAt = 0;
        }

        /// <summary>Subscribes to filters below the root without waiting for proof.</summary>
        internal void Subscribe(string[] filters)
        {
            for (int i = 0; i < filters.Length; i++)
            {
                filters[i] = Root + filters[i];
            }

            _transport.Subscribe(filters);
        }

        internal void OnEcho(string leaf)
        {
            if (leaf == _echo)
            {
                _echo = null;
                _batch.Clear();
                WakeAt = 0;
                _transport.Unsubscribe(Root + Own + leaf);
                Flush();
            }
        }

        internal void Flush()
        {
            if (!Up)
            {
                return;
            }

            if (_echo == null && _waiting.Count > 0)
            {
                while (_waiting.Count > 0 && _batch.Count < BatchSize)
                {
                    _batch.Add(_waiting[0]);
                    _waiting.RemoveAt(0);
                }

                _echo = Topics.Sync + "/" + ((uint)(Header.Boot + ++Header.Sequence)).ToString();
                _retryAt = 0;
            }

            if (_echo == null)
            {
                Confirmed = true;
                for (; _leaving.Count > 0; _leaving.RemoveAt(0))
                {
                    _transport.Unsubscribe(Root + (string?)_leaving[0]);
                }
            }
            else if (IsDue(_retryAt))
            {
                _retryAt = Now + RetryMillis + (2 * RoundTrip);
                var filters = new string[_batch.Count + 1];
                _batch.CopyTo(filters);
                filters[_batch.Count] = Own + _echo;
                Subscribe(filters);
                Publish(_echo, null, false);
            }
        }

        private void Enqueue(object? filter)
        {
            if (!_waiting.Contains(filter))
            {
                _waiting.Add(filter);
            }

            Confirmed = false;
            WakeAt = 0;
        }
    }
}
