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
            "offline silent duplicate-id table-full overflowed settings-differ widening agreeing solving certified";

        private const int GapMillis = 100;

        // Most doubts last a round trip or two. Telling of each would double the cost of a move.
        private const int BriefMillis = 200;

        internal string Note = "";
        internal int FreeHeap;
        internal int Signal;
        internal int Connects;
        internal bool StatusIsNews;

        private readonly Node _node;
        private readonly Link _link;
        private readonly Peers _peers;
        private readonly EllipseBound _ellipse = new();
        private NodeState _state;
        private long _cellAt;
        private long _healthAt;
        private long _tellDoubtAt;

        internal Reporter(Node node, Link link, Peers peers)
        {
            _node = node;
            _link = link;
            _peers = peers;
        }

        internal static string Will(int boot) => Status(NodeState.Offline, boot).ToString();

        internal static int OutlineLength(int neighbors, int rings, int edges) =>
            124 + (neighbors * (IdLength + 4)) + (rings * 4) + (edges * 24);

        internal void Update(NodeState state)
        {
            bool doubts = state is NodeState.Widening or NodeState.Agreeing;
            _tellDoubtAt = !doubts ? 0 : _tellDoubtAt == 0 ? _link.Now + BriefMillis : _tellDoubtAt;
            bool worthTelling = _link.IsDue(_tellDoubtAt);
            if (_peers.Changed && worthTelling && !_peers.Dirty && _link.IsDue(_cellAt + GapMillis))
            {
                _peers.Changed = false;
                _cellAt = _link.Now;
                PublishCell();
            }

            // "Certified" speaks of the published cell, so it follows that.
            if ((StatusIsNews || (state != _state && worthTelling))
                && (state < NodeState.Solving || (state == NodeState.Certified && !_peers.Changed)))
            {
                StatusIsNews = false;
                _state = state;
                _link.Publish(Topics.Status, Status(state, _link.Header.Boot).Text("note", Note).ToBytes());
            }

            if (_link.IsDue(_healthAt) || _link.Repeating)
            {
                _healthAt = _link.Now + _link.Heartbeat;
                _link.Publish(
                    Topics.Health,
                    Begin(state).Number("solves", _peers.Solves).Number("solveMillis", _peers.SolveMillis)
                        .Number("freeHeap", FreeHeap, FreeHeap != 0).Number("signal", Signal, Signal != 0)
                        .Number("reconnects", Connects - 1).Number("dropped", _node.Dropped)
                        .Number("faults", _node.Faults).ToBytes());
            }
        }

        private static JsonWriter Begin(NodeState state) =>
            new JsonWriter().Text("state", StateNames.Split(' ')[(int)state]);

        private static JsonWriter Status(NodeState state, int boot) =>
            Begin(state).Flag("certified", state == NodeState.Certified).Raw("boot", boot.ToString());

        private void PublishCell()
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

            Packet outline = new Packet(OutlineLength(neighbors, rings, edges))
                .Add(_link.Header.Digest).Add(rows, 0, AgentTable.Stride)
                .Add(reference < 0 ? new float[AgentTable.Stride] : rows, reference < 0 ? 0 : reference * AgentTable.Stride, AgentTable.Stride)
                .Add(_node.Share).Add(_node.Extremes.Eigenvalue).Add(_node.Extremes.Gain)
                .Add(cell.Area).Add(cell.CentroidX).Add(cell.CentroidY).Add(eta);
            foreach (int bound in _peers.Region.Range)
            {
                outline.Add(bound);
            }

            outline.Add(_peers.Count()).Add(cell.Pieces).Add(cell.Overflowed ? 1 : 0).Add(neighbors).Add(rings).Add(edges);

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
                new JsonWriter().Number("x", rows[0]).Number("y", rows[1]).Number("mu", rows[5]).Number("area", cell.Area)
                    .Number("centroidX", cell.CentroidX, !cell.IsEmpty).Number("centroidY", cell.CentroidY, !cell.IsEmpty)
                    .Number("pieces", cell.Pieces).Raw("neighbors", "[" + names + "]").Number("commRadius", eta, bounded)
                    .Number("peersHeard", _peers.Count()).ToBytes());
        }
    }
}
