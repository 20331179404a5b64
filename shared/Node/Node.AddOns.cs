using System;
using System.ComponentModel;
using System.Runtime.CompilerServices;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // What an add-on calls.
    public sealed partial class Node
    {
        /// <summary>
        /// While an add-on receives a message: whether the broker had it in store, so that it may be old.
        /// </summary>
        public bool IsRetained => _message.IsRetained;

        /// <summary>The clock at the tick or the message that an add-on is being given.</summary>
        public int Now => _schedule.ReadingAt(_schedule.Now);

        /// <summary>Whether every filter that has been attached is in force.</summary>
        public bool IsSubscribed => _session.IsUp && _subscriptions.IsIdle;

        /// <summary>What <see cref="SetNote"/> last set.</summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public string Note => _reporter.Note;

        /// <summary>How often the node has connected.</summary>
        public int Connections => _session.Connections;

        /// <summary>The number that tells this power-up from others.</summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public int BootId => _session.Boot;

        /// <summary>Counts up whenever <see cref="Cell"/> is computed anew.</summary>
        public int CellVersion => _health.Solves;

        /// <summary>How many commands have restored the node's first values.</summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public int Resets => _own.Resets;

        /// <summary>
        /// The gain that the firmware or a command last gave, whatever <see cref="AdjustGain"/> has done.
        /// </summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public float ConfiguredGain => _own.ConfiguredGain;

        /// <summary>The least gain in the swarm.</summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public float LeastGain => _agreements.Least.Gain;

        /// <summary>The least eigenvalue of any matrix in the swarm.</summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public float LeastEigenvalue => _agreements.Least.Eigenvalue;

        /// <summary>
        /// Under a goal, how long the swarm's slowest node needs to deal with a change by all its peers.
        /// </summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public int PaceMillis => _session.PaceMillis > Pace.LeastMillis ? _session.PaceMillis : Pace.LeastMillis;

        /// <summary>How long the node's last message took to come back, its own backlog included.</summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public int RoundTripMillis => _session.RoundTripMillis;

        /// <summary>How long the last solve took.</summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public int SolveMillis => _health.SolveMillis;

        /// <summary>What the host last gave <see cref="SetHealth"/>.</summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public int FreeHeap => _health.FreeHeap;

        /// <summary>How many agents the node knows: itself, its peers and the reference agent.</summary>
        public int AgentCount => _keeper.Agents.Rows.Count;

        /// <summary>
        /// Returns an agent's id, and writes its x, y, xx, xy, yy and gain. Index 0 is the node; the others hold while
        /// the node's lock does.
        /// </summary>
        /// <exception cref="ArgumentException">There is no such agent.</exception>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public string GetAgent(int index, float[] values)
        {
            AgentTable agents = _keeper.Agents.Rows;
            if (index < 0 || index >= agents.Count)
            {
                throw new ArgumentException("no such agent");
            }

            Array.Copy(agents.Values, index * AgentTable.Stride, values, 0, AgentTable.Stride);
            return agents.Ids[index];
        }

        /// <summary>An agent's index, or -1 if the node does not know it.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public int IndexOfAgent(string id) => _keeper.Agents.Rows.IndexOf(id);

        /// <summary>
        /// Runs an add-on with every tick, and gives it the messages that match a filter below the swarm's root, which
        /// may hold + and #. Call it again for each further filter.
        /// </summary>
        /// <exception cref="ArgumentException">The filter is not one that MQTT allows.</exception>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Attach(IAddOn addOn, string? topic) =>
            _addOns.Attach(addOn, topic, essential: _session.Connections == 0);

        /// <summary>Listens for a node's will, so that <see cref="Died"/> tells of it wherever that node is.</summary>
        /// <exception cref="ArgumentException">That is not another node's id.</exception>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Watch(string id) => _subscriptions.Add(StatusOfOther(id), essential: false);

        /// <summary>Ends one <see cref="Watch"/>.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Unwatch(string id) => _subscriptions.Remove(StatusOfOther(id));

        /// <summary>Ends an add-on's ticks and all its filters.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Detach(IAddOn addOn) => _addOns.Detach(addOn);

        /// <summary>Ends one of an add-on's filters.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Detach(IAddOn addOn, string topic) => _addOns.Detach(addOn, topic);

        /// <summary>
        /// Spares an add-on its ticks for a time: 0 wakes it, and <see cref="int.MaxValue"/> has no end. A message for
        /// it, new settings and whatever raises <see cref="Changed"/> wake it early.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Sleep(IAddOn addOn, int millis) => _addOns.Sleep(addOn, millis);

        /// <summary>Publishes, not retained, on a topic of the node's own. Nothing is queued while offline.</summary>
        /// <exception cref="ArgumentException">
        /// A level is not like an id, or the node uses the topic itself.
        /// </exception>
        public void Publish(string leaf, byte[] payload) => Publish(leaf, payload, false);

        /// <summary>Publishes on a topic of the node's own. Nothing is queued while offline.</summary>
        /// <exception cref="ArgumentException">
        /// A level is not like an id, or the node uses the topic itself.
        /// </exception>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Publish(string leaf, byte[] payload, bool retain)
        {
            // A wildcard in a topic would cost the connection.
            Require(leaf != null, "bad topic");
            string[] levels = leaf!.Split('/');
            foreach (string level in levels)
            {
                Require(RoomCodec.IsId(level), "bad topic");
            }

            bool isInRoom = levels.Length > 2 && levels[0] + "/" == Topics.Room && Settings.Plan != null;
            Require(!Topics.IsReserved(levels, isInRoom ? 2 : 0), "the node uses that topic itself");
            _session.Publish(leaf, payload, retain);
        }

        /// <summary>
        /// Changes the gain in force and leaves <see cref="ConfiguredGain"/> as it is. It is not saved.
        /// </summary>
        /// <exception cref="ArgumentException">The gain is not finite.</exception>
        [MethodImpl(MethodImplOptions.Synchronized)]
        [EditorBrowsable(EditorBrowsableState.Never)]
        public void AdjustGain(float gain)
        {
            _own.AdjustGain(gain);
            OnOwnValuesChanged();
        }

        /// <summary>Has the node hear every agent this near before it is certified. 0 ends that.</summary>
        /// <exception cref="ArgumentException">The distance is negative or not finite.</exception>
        [MethodImpl(MethodImplOptions.Synchronized)]
        [EditorBrowsable(EditorBrowsableState.Never)]
        public void ListenWithin(float distance)
        {
            Require(Floats.IsCoordinate(distance) && distance >= 0, "number out of range");
            if (distance != _peers.KeepWithin)
            {
                _peers.Keep(distance);
                _certifier.Outdate();
                _schedule.Wake();
            }
        }

        /// <summary>Counts a message that an add-on could not use in the node's health.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void CountDropped() => _health.CountDropped(1);

        /// <summary>Says in the node's next health what is wrong with a sensor. Null takes that back.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        internal void SetSensorFault(string? fault) => _health.SetSensorFault(fault);

        /// <summary>A copy of the cell with the edges that an overflowed one leaves out.</summary>
        internal Cell SolveWithAllEdges() => _keeper.SolveCopy(4 * Cell.BoardEdges);

        private string StatusOfOther(string id)
        {
            Require(Ids.IsValid(id) && id != Id, "bad id");
            return Topics.Of(id, Topics.Status);
        }
    }
}
