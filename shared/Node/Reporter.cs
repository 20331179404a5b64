using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Nodes
{
    /// <summary>Publishes what a node tells people and tools: its status, its cell and its health.</summary>
    internal sealed class Reporter
    {
        internal const int IdLength = 32;

        // In the order of NodeState.
        private const string StateNames =
            "offline silent duplicate-id table-full overflowed settings-differ widening agreeing recalling solving "
            + "certified";

        private const int GapMillis = 100;

        // Most doubts last a round trip or two. Telling of each would double the cost of a move.
        private const int BriefMillis = 200;

        internal string Note = "";
        internal int FreeHeap;
        internal int Signal;
        internal int Connects;

        /// <summary>The status must be published even if the state is the same.</summary>
        internal bool Outdated;

        private readonly Node _node;
        private readonly Link _link;
        private readonly Peers _peers;
        private readonly EllipseBound _ellipse = new();
        private NodeState _state;
        private long _quietUntil;
        private long _healthAt;
        private long _tellAt;

        internal Reporter(Node node, Link link, Peers peers)
        {
            _node = node;
            _link = link;
            _peers = peers;
        }

        internal static string Will(int boot) => Status(NodeState.Offline, boot).ToString();

        /// <summary>The length of an outline.</summary>
        internal static int Length(int neighbors, int rings, int edges) =>
            124 + (neighbors * (IdLength + 4)) + (rings * 4) + (edges * 24);

        internal void Update(NodeState state)
        {
            Link link = _link;
            Peers peers = _peers;
            bool doubts = state is >= NodeState.SettingsDiffer and <= NodeState.Agreeing;
            _tellAt = !doubts ? 0 : _tellAt == 0 ? link.Now + BriefMillis : _tellAt;
            bool worthTelling = link.IsDue(_tellAt);
            if (peers.Changed && worthTelling && !peers.Dirty && link.IsDue(_quietUntil))
            {
                peers.Changed = false;
                _quietUntil = link.Now + GapMillis + link.RoundTrip;
                Publish();
            }

            // "Certified" speaks of the published cell, so it follows that.
            if ((Outdated || (state != _state && worthTelling))
                && (state < NodeState.Solving || (state == NodeState.Certified && !peers.Changed)))
            {
                Outdated = false;
                Publish(state);
            }

            if (link.IsDue(_healthAt) || link.Repeating)
            {
                _healthAt = link.Now + link.Heartbeat;
                link.Publish(
                    Topics.Health,
                    Begin(state).Number("solves", peers.Solves).Number("solveMillis", peers.SolveMillis)
                        .Number("freeHeap", FreeHeap, FreeHeap != 0).Number("signal", Signal, Signal != 0)
                        .Number("reconnects", Connects - 1).Number("dropped", _node.Dropped)
                        .Number("faults", _node.Faults).ToBytes());
            }
        }

        internal void Publish(NodeState state) =>
            _link.Publish(Topics.Status, Status(_state = state, _link.Header.Boot).Text("note", Note).ToBytes());

        private static JsonWriter Begin(NodeState state) =>
            new JsonWriter().Text("state", StateNames.Split(' ')[(int)state]);

        private static JsonWriter Status(NodeState state, int boot) =>
            Begin(state).Flag("certified", state == NodeState.Certified).Raw("boot", boot.ToString());

        private void Publish()
        {
            Cell cell = _peers.Cell;
            AgentTable table = _peers.Table;
            float[] rows = table.Values;
            int reference = table.IndexOf(Ids.Reference);
            bool bounded = reference >= 0 && _ellipse.Compute(table, 0, reference, _peers.Region.Workspace);
            float eta = bounded ? _ellipse.CommRadius : 0;
            int neighbors = cell.NeighborCount;
            int rings = cell.RingCount;
            int edges = cell.EdgeCount;

            Packet outline = new Packet(Length(neighbors, rings, edges))
                .Add(_link.Header.Digest).Add(rows, 0, AgentTable.Stride)
                .Add(_node.Reference.Values, 0, AgentTable.Stride)
                .Add(_node.Share).Add(_node.Extremes.Eigenvalue).Add(_node.Extremes.Gain)
                .Add(cell.Area).Add(cell.CentroidX).Add(cell.CentroidY).Add(eta);
            foreach (int bound in _peers.Region.Range)
            {
                outline.Add(bound);
            }

            int heard = _peers.Count();
            outline.Add(heard).Add(cell.Pieces).Add(cell.Overflowed ? 1 : 0).Add(neighbors).Add(rings).Add(edges);

            string names = "";
            for (int i = 0; i < neighbors; i++)
            {
                string id = cell.GetNeighbor(i);
                names += (i == 0 ? "\"" : ",\"") + id + "\"";
                outline.Add(Bytes.Of(id)).Offset += IdLength - id.Length;
                outline.Add(NodeRecord.DigestOf(rows, table.IndexOf(id) * AgentTable.Stride));
            }

            for (int i = 0; i < rings; i++)
            {
                outline.Add(cell.IsHole(i) ? ~cell.GetRingEnd(i) : cell.GetRingEnd(i));
            }

            for (int i = 0; i < edges; i++)
            {
                outline.Add(cell.Edges, i * Cell.EdgeStride, Cell.EdgeStride).Add(cell.GetEdgeOwner(i));
            }

            _link.Publish(Topics.Outline, outline.Payload);
            _link.Publish(
                Topics.Cell,
                new JsonWriter().Number("x", rows[0]).Number("y", rows[1]).Number("mu", rows[5])
                    .Number("area", cell.Area)
                    .Number("centroidX", cell.CentroidX, rings > 0).Number("centroidY", cell.CentroidY, rings > 0)
                    .Number("pieces", cell.Pieces).Raw("neighbors", "[" + names + "]")
                    .Number("commRadius", eta, bounded).Number("peersHeard", heard).ToBytes());
        }
    }
}
