using System;
using System.Runtime.CompilerServices;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // What the host calls to keep the node running.
    public sealed partial class Node
    {
        /// <summary>The longest that a node with nothing to do goes without looking at its leases.</summary>
        internal const int IdleMillis = 500;

        private const int AnnounceGapMillis = 50;
        private const int HeartbeatsPerRepair = 4;

        /// <summary>The reference agent's values; zeros if there is none.</summary>
        internal AgentTable Reference = null!;

        private int _now;
        private long _repairAt;

        // Every peer has the same settings as the node.
        private bool _agrees = true;
        private NodeState _state;

        /// <summary>The clock when the node last connected or received anything. Its own heartbeat counts.</summary>
        public int LastHeard => _now - (int)(_link.Now - _link.HeardAt);

        /// <summary>Tells the node that a connection with a clean session has been made.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Connected()
        {
            _link.Up = false;
            Hear();
            _link.Up = true;
            _reporter.Connects++;
        }

        /// <summary>Tells the node that the connection is gone. It keeps its peers and goes on solving.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Disconnected()
        {
            _link.Up = false;
            _link.WakeAt = 0;
        }

        /// <summary>
        /// Gives the node's health the free heap in bytes and the signal in dBm; 0 stands for unknown.
        /// </summary>
        public void SetHealth(int freeHeap, int signal)
        {
            _reporter.FreeHeap = freeHeap;
            _reporter.Signal = signal;
        }

        /// <summary>Does whatever is due. Call it every 10 to 50 ms. It never throws.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Tick()
        {
            ReadClock();

            // The node's own work, its handlers, then each add-on: a fault in one does not stop the next.
            for (int i = -4; i < _addOns.Count; i += 2)
            {
                try
                {
                    if (i >= 0)
                    {
                        ((IAddOn)_addOns[i]!).Tick(_now);
                    }
                    else if (i == -4 && _link.Now >= _link.WakeAt)
                    {
                        Step();
                    }
                    else if (i == -2 && Peers.Unseen)
                    {
                        Peers.Unseen = false;
                        Changed?.Invoke(this);
                    }
                }
                catch (Exception)
                {
                    Faults++;
                }
            }
        }

        private void ReadClock()
        {
            int now = _clock.Milliseconds;
            _link.Now += now - _now;
            _now = now;
        }

        /// <summary>Notes a sign of life from the broker, and catches up if it ends a silence.</summary>
        private void Hear()
        {
            ReadClock();
            if (!_link.IsAlive())
            {
                _link.Fetch(null);
                _link.Repeat();
                Peers.Region.Outdated = true;
            }

            _link.HeardAt = _link.Now;
        }

        private void Step()
        {
            Link link = _link;
            Peers peers = Peers;
            link.WakeAt = link.Now + IdleMillis;
            if (link.Repeating)
            {
                // A retained will must go before any record does, or a peer that hears the record fetches the will.
                _reporter.Publish(NodeState.Solving);
            }

            Agree();
            peers.Update(_settings.Goal);
            peers.Region.Update(Extremes.Eigenvalue, Extremes.Gain);
            _agrees = peers.Sweep();
            peers.Offer(peers.Region.Tile, _own, AnnounceGapMillis);

            NodeState state = State;
            peers.Unseen |= state != _state;
            _state = state;
            if (link.Up)
            {
                if (link.Repeating || link.IsDue(_repairAt))
                {
                    Repair();
                }

                _reporter.Update(state);
                link.Flush();
            }

            link.Repeating = false;
        }

        /// <summary>Brings the swarm-wide values up to date, and the reference agent with them.</summary>
        private void Agree()
        {
            Extremes.Update(_metric);

            // A node that has heard no total takes itself for the swarm.
            float[] totals = _totals = _sums?.Update(this) ?? new float[AgentTable.Stride];
            float count = totals[Sums.Count];
            _settings.Reference?.Place(
                Reference,
                0,
                count > 0 ? totals[Sums.X] / count : X,
                count > 0 ? totals[Sums.Y] / count : Y,
                Extremes.Eigenvalue,
                Extremes.Gain);
            Peers.Place(Reference.Values);
        }

        /// <summary>Makes good the retained messages that were lost on their way to the broker or from it.</summary>
        private void Repair()
        {
            string own = _link.Own;
            _repairAt = _link.Now + (HeartbeatsPerRepair * _link.Heartbeat);
            Peers.Changed = _reporter.Outdated = true;
            _link.Subscribe(new[] { Topics.Settings, own + Topics.AnyTile, own + Topics.Least, own + Topics.Total });
        }

        private void Use(SwarmSettings settings)
        {
            Link link = _link;
            _settings = settings;
            link.Heartbeat = settings.HeartbeatMillis;
            link.Timeout = settings.HeartbeatMillis * 7 / 2;
            link.Header.Digest = settings.Digest;
            link.HeardAt = link.Now;
            Peers.Region.Workspace = settings.Workspace;
            Peers.Outdate(true);
            Reference = new AgentTable(1);
            if (settings.Goal != Goal.None || (settings.Reference != null && settings.Reference.AtMean))
            {
                _sums ??= new Sums(_link);
            }
            else
            {
                _sums?.Close();
                _sums = null;
            }

            link.Repeat();
        }
    }
}
