using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Takes the snapshot of the cell that the node publishes, and tells when the last is out of date.
    /// </summary>
    internal sealed class CellReport
    {
        // The shipped broker configuration hangs up on a packet of over 8,192 bytes. A board holds a message twice
        // while it goes out, and always has room for a small one.
        private const int MaxOutlineBytes = 8000;
        private const int SmallOutlineBytes = 1024;

        private readonly CellKeeper _keeper;
        private readonly ListeningRange _listening;
        private readonly Agreements _agreements;
        private readonly OwnValues _own;

        // What the last snapshot was of.
        private int _solves = -1;
        private int _peers;
        private TileBox? _range;
        private float[]? _reference;
        private float _share;
        private float _leastEigenvalue;
        private float _leastGain;
        private float _commRadius;
        private int _omittedEdges;

        internal CellReport(CellKeeper keeper, ListeningRange listening, Agreements agreements, OwnValues own)
        {
            _keeper = keeper;
            _listening = listening;
            _agreements = agreements;
            _own = own;
        }

        /// <summary>Whether there is a cell to take a snapshot of: not while a solve is due.</summary>
        internal bool IsReady => !_keeper.IsOutdated;

        internal bool IsOutdated => _solves != Session.Health.Solves || _peers != _keeper.PeerCount
            || _range != _listening.Range || _reference != _agreements.Reference
            || _share != _own.Values[SetCodec.Share] || _leastEigenvalue != _agreements.Least.Eigenvalue
            || _leastGain != _agreements.Least.Gain;

        private Session Session => _keeper.Agents.Session;

        internal void Outdate() => _solves = -1;

        /// <summary>Takes a snapshot, and returns the gist of it.</summary>
        internal byte[] EncodeCell()
        {
            _solves = Session.Health.Solves;
            _peers = _keeper.PeerCount;
            _range = _listening.Range;
            _reference = _agreements.Reference;
            _share = _own.Values[SetCodec.Share];
            _leastEigenvalue = _agreements.Least.Eigenvalue;
            _leastGain = _agreements.Least.Gain;
            _commRadius = FindCommRadius();

            Cell cell = _keeper.Cell;
            int length = OutlineCodec.Length(cell.NeighborCount, cell.RingCount, cell.EdgeCount);
            bool fits = length <= MaxOutlineBytes && length <= SmallOutlineBytes + (Session.Host.FreeHeap / 4);
            _omittedEdges = fits ? cell.OmittedEdges : cell.EdgeCount;
            return CellCodec.Encode(cell, _commRadius, _peers, _omittedEdges, _agreements.Settings.Room);
        }

        /// <summary>All of the snapshot just taken.</summary>
        internal byte[] EncodeOutline(int settingsDigest)
        {
            Cell cell = _keeper.Cell;
            AgentTable agents = _keeper.Agents.Rows;
            var ids = new string[cell.NeighborCount];
            var digests = new int[ids.Length];
            for (int i = 0; i < ids.Length; i++)
            {
                ids[i] = cell.GetNeighbor(i);
                digests[i] = NodeRecord.DigestOf(agents.Values, agents.IndexOf(ids[i]) * AgentTable.Stride);
            }

            bool isDrawn = _omittedEdges == 0;
            return new OutlineCodec
            {
                SettingsDigest = settingsDigest,
                Agent = _own.Values,
                Reference = _reference ?? new float[AgentTable.Stride],
                Measures = new[]
                {
                    _share, _leastEigenvalue, _leastGain, cell.Area, cell.CentroidX, cell.CentroidY, _commRadius,
                },
                Listening = new[] { _range!.FirstColumn, _range.FirstRow, _range.LastColumn, _range.LastRow },
                PeersHeard = _peers,
                Pieces = cell.Pieces,
                Overflowed = cell.Overflowed || !isDrawn,
                NeighborIds = ids,
                NeighborDigests = digests,
                RingEnds = isDrawn ? RingEndsOf(cell) : new int[0],
                Edges = cell.Edges,
                Owners = isDrawn ? OwnersOf(cell) : new int[0],
                Mass = cell.Workspace!.Density == null
                    ? null
                    : new[] { cell.Mass, cell.MassCentroidX, cell.MassCentroidY },
            }.Encode();
        }

        private static int[] RingEndsOf(Cell cell)
        {
            var ends = new int[cell.RingCount];
            for (int ring = 0; ring < ends.Length; ring++)
            {
                ends[ring] = cell.IsHole(ring) ? ~cell.GetRingEnd(ring) : cell.GetRingEnd(ring);
            }

            return ends;
        }

        private static int[] OwnersOf(Cell cell)
        {
            var owners = new int[cell.EdgeCount];
            for (int edge = 0; edge < owners.Length; edge++)
            {
                owners[edge] = cell.Owners[edge];
            }

            return owners;
        }

        // The paper's eta, or 0 where it has none.
        private float FindCommRadius()
        {
            if (_reference == null || _agreements.Settings.HasRanges)
            {
                return 0;
            }

            AgentTable agents = _keeper.Agents.Rows;
            var ellipse = new EllipseBound();
            bool isBounded = ellipse.Compute(agents, 0, agents.IndexOf(Ids.Reference), _keeper.Cell.Workspace!);
            return isBounded ? ellipse.CommRadius : 0;
        }
    }
}
