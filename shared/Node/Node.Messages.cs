using System;
using System.Runtime.CompilerServices;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // What the node does with the messages that it receives.
    public sealed partial class Node
    {
        // Every status starts with {"state":" and a will goes on with offline".
        private const int StatusPrefix = 10;
        private const int WillPrefix = 18;

        private readonly NodeRecord _record = new();
        private readonly byte[] _will;
        private long _twinAt = int.MinValue;
        private long _twinUntil;

        /// <summary>
        /// Hands the node a message, straight from the transport's thread. Nothing is queued, and whatever is
        /// unusable is dropped and counted. It never throws.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Receive(string topic, byte[] payload)
        {
            try
            {
                Hear();
                int start = _link.Root.Length;
                if (topic.Substring(0, start) != _link.Root || !Route(topic.Substring(start), payload))
                {
                    Dropped++;
                }
            }
            catch (ArgumentException)
            {
                // Unusable settings, or a topic too short to be the swarm's.
                Dropped++;
            }
            catch (Exception)
            {
                Faults++;
            }
        }

        private bool Route(string topic, byte[] payload)
        {
            bool wanted = false;
            for (int i = 0; i < _addOns.Count; i += 2)
            {
                if ((string?)_addOns[i + 1] == topic)
                {
                    ((IAddOn)_addOns[i]!).Receive(topic, payload);
                    wanted = true;
                }
            }

            if (topic == Topics.Settings)
            {
                Load(payload);
                return true;
            }

            string[] levels = topic.Split('/');
            if (levels.Length < 3 || levels[0] + "/" != Topics.Nodes)
            {
                return wanted;
            }

            string id = levels[1];
            string kind = levels[2];
            string leaf = topic.Substring(Topics.Nodes.Length + id.Length + 1);
            bool own = id == Id;
            if (kind == Topics.At || kind == Topics.Least)
            {
                return OnRecord(kind == Topics.At ? Peers : Extremes, false, id, leaf, payload);
            }

            if (kind == Topics.Part || kind == Topics.Total)
            {
                return _sums == null
                    || OnRecord(kind == Topics.Part ? _sums.Parts : _sums.Totals, true, id, leaf, payload);
            }

            if (kind == Topics.Status)
            {
                return OnStatus(id, payload);
            }

            if (own && kind == Topics.Sync)
            {
                _link.OnEcho(leaf);
                return true;
            }

            return own && kind == Topics.Set ? OnSet(payload) : wanted;
        }

        private bool OnRecord(Roster roster, bool isSum, string id, string leaf, byte[] payload)
        {
            NodeRecord record = _record;
            if (payload.Length == 0)
            {
                // A tile is cleared whenever its node moves on, which says nothing about the node.
                if (roster != Peers)
                {
                    roster.OnLeft(id, null);
                }

                return true;
            }

            bool own = id == Id;
            Link link = _link;
            if (own && leaf != roster.Leaf)
            {
                // Left over from an earlier place, claim or boot.
                link.Publish(leaf, null);
            }
            else if (own && roster.Sent != null && Bytes.Same(payload, roster.Sent))
            {
                roster.Sent = null;
                link.RoundTrip = (int)(link.Now - roster.SentAt);
                link.WakeAt = 0;
            }

            float[] v = record.Values;
            if (!record.TryRead(payload)
                || !(isSum ? v[Sums.Count] >= 1 && v[Sums.Share] > 0 : Metric.IsValid(v[2], v[3], v[4], v[5])))
            {
                return false;
            }

            float reach = Floats.MaxCoordinate * (isSum ? v[Sums.Count] : 1);
            if (!Floats.IsWithin(v[0], reach) || !Floats.IsWithin(v[1], reach))
            {
                return false;
            }

            if (own && roster == Peers && record.Boot != link.Header.Boot && record.Sender == link.Header.Sender)
            {
                OnTwin();
            }

            // The node's own part and total count like anybody's, once the broker has sent them back.
            return (own && !isSum) || roster.Accept(id, record);
        }

        /// <summary>
        /// A record with this node's id and another boot: an earlier life if it comes once, a twin if it repeats.
        /// </summary>
        private void OnTwin()
        {
            Link link = _link;
            long gap = link.Now - _twinAt;
            if (gap > link.Heartbeat / 2)
            {
                _twinAt = link.Now;
                if (gap < link.Timeout)
                {
                    _twinUntil = link.Now + link.Timeout;
                    link.WakeAt = 0;
                }
                else
                {
                    // Peers may have taken it for news.
                    link.Repeat();
                }
            }
        }

        private bool OnStatus(string id, byte[] payload)
        {
            int common = Bytes.Common(payload, _will);
            if (common >= WillPrefix)
            {
                if (id == Id)
                {
                    // The will of an earlier connection has come late.
                    _link.Repeat();
                }
                else
                {
                    Peers.OnLeft(id, payload);
                    Extremes.OnLeft(id, payload);
                    _sums?.Parts.OnLeft(id, payload);
                    _sums?.Totals.OnLeft(id, payload);
                }
            }

            return common >= StatusPrefix || payload.Length == 0;
        }

        private void Load(byte[] payload)
        {
            if (payload.Length > 0 && !Bytes.Same(payload, _settings.Message))
            {
                Use(new SwarmSettings(payload));
                _message = payload;
                Save();
            }
        }
    }
}
