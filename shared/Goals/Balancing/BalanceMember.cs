using System;
using Hqvp.Geometry;
using Hqvp.Goals.Covering;
using Hqvp.Goals.Rounds;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Balancing
{
    /// <summary>Every node's part of balance: it reports its cell, and sets its gain as the leader says.</summary>
    internal sealed class BalanceMember : Member
    {
        /// <summary>
        /// The leader stops below this error, and a node wakes it when its cell has changed by as much again. The
        /// promise is 1%.
        /// </summary>
        internal const float Tolerance = 0.004f;

        // Where the leader has had to stop short, this error still keeps the promise.
        private const float NearEnough = 0.006f;

        // A first bid wins about this part of a mean cell.
        private const float BidSize = 0.1f;

        // Peers drop a record with a greater one.
        private const float GreatestGain = 1e18f;

        private readonly Coverage _coverage;

        // The gain before the step on trial, and the whole of that step.
        private float _gainBefore;
        private float _change;

        // The terms of a bid that has yet to be made.
        private Terms? _bid;

        // The node as it last reported itself, with the gain that the goal has given it since.
        private readonly float[] _reported = new float[AgentTable.Stride];
        private float _reportedShare;
        private float _reportedMass;
        private float _remoteness;
        private bool _isIdentical;

        // The leader has had that report, and nobody else has changed the gain since.
        private bool _isKnown;

        // While the swarm rests.
        private float _target;
        private bool _hasShare;

        internal BalanceMember(Node node, Coverage coverage)
            : base(node)
        {
            _coverage = coverage;
        }

        internal override GoalLeader CreateLeader(Role role) => new BalanceLeader(Node, role);

        internal override int BytesToLead(int members) => BalanceLeader.BytesToSolve(members);

        protected override bool Take(Call call)
        {
            if (call.Order == Order.Attend)
            {
                _change = 0;
                if (Node.Note == Notes.NoMemory)
                {
                    Node.SetNote(Notes.Working);
                }

                return true;
            }

            Terms? terms = Terms.Read(call.Body);
            if (terms == null)
            {
                return false;
            }

            if (terms.CoveredBy > 0)
            {
                _coverage.Set(terms.CoveredMass, terms.CoveredBy);
            }

            if (call.Order == Order.Rest)
            {
                Rest(terms.First, (Verdict)(int)terms.Second);
            }
            else if (call.Order != Order.Measure)
            {
                Node.SetNote(Notes.Working);
                Obey(call, terms);
            }

            return true;
        }

        protected override Packet? TryAnswer(Order order, bool isSure)
        {
            if (order == Order.Measure)
            {
                // The leader may have seen a change first, and the node is not to go on saying that it has its share.
                NeedsRounds();
                return Measure();
            }

            if (_bid != null)
            {
                Bid(_bid.First, _bid.Second);
                _bid = null;
                return null;
            }

            return base.TryAnswer(order, isSure);
        }

        protected override bool NeedsRounds()
        {
            bool needs = Node.Share != _reportedShare
                || Floats.Abs(Node.Cell.Mass - _reportedMass) > Tolerance * _target
                || (!_hasShare && IsDisturbed());
            if (needs)
            {
                Node.SetNote(Notes.Working);
            }

            return needs;
        }

        private void Obey(Call call, Terms terms)
        {
            _bid = null;
            if (call.Order != Order.Retreat)
            {
                _gainBefore = Node.Metric.Gain;
                _change = call.Order == Order.Step ? FindChange(call.Body) : 0;
            }

            switch (call.Order)
            {
                case Order.Step:
                case Order.Retreat when _change != 0:
                    SetGain(_gainBefore + (terms.First * _change));
                    break;
                case Order.Restore:
                    SetGain(Node.ConfiguredGain);
                    break;
                case Order.Level:
                    Level(terms.First, terms.Second);
                    break;
                case Order.Bid when _reportedMass == 0 && !_isIdentical:
                    _bid = terms;
                    break;
            }
        }

        private float FindChange(Fields body)
        {
            int own = Node.Session.Sender;
            while (body.Remaining > 0)
            {
                if (body.ReadInt() == own)
                {
                    return body.ReadFloat();
                }

                body.ReadInt();
            }

            return 0;
        }

        /// <summary>
        /// Takes the gain with which nodes of one matrix have the cells that they would have at equal gains if their
        /// distances from the floor's middle were scaled.
        /// </summary>
        private void Level(float gain, float scale)
        {
            if (scale != 1)
            {
                Spot middle = new Middle(Node.Settings.Workspace).Center;
                gain -= (1 - scale) * middle.CostFrom(new Spot(Node.X, Node.Y), Node.Metric);
            }

            SetGain(gain);
        }

        /// <summary>Lowers the gain until the node wins, by a margin, the floor nearest to its scaled place.</summary>
        private void Bid(float size, float scale)
        {
            Workspace workspace = Node.Settings.Workspace;
            var spot = new Spot(Node.X, Node.Y);
            spot = scale == 1 ? spot : new Middle(workspace).Center.Towards(spot, scale);
            if (!workspace.Contains(spot.X, spot.Y))
            {
                spot = Landing.Find(new Walls(workspace, 0), spot, Node.Metric, null) ?? spot;
            }

            AgentTable agents = Node.Agents.Rows;
            float cost = agents.Cost(0, spot.X, spot.Y);
            float price = agents.Cost(agents.Cheapest(spot.X, spot.Y), spot.X, spot.Y);
            float meanArea = workspace.Area / (Node.SwarmSize + 1);
            float margin = size * scale * BidSize * Node.Metric.LeastEigenvalue * meanArea;
            SetGain(Node.Metric.Gain - (cost - price) - margin);
        }

        private Packet Measure()
        {
            Cell cell = Node.Cell;
            Metric metric = Node.Metric;
            Workspace workspace = Node.Settings.Workspace;
            bool isDisturbed = IsDisturbed();
            if (isDisturbed)
            {
                _remoteness = new Middle(workspace).Center.DistanceFrom(new Spot(Node.X, Node.Y));
            }

            _isIdentical = IsIdenticalToAnother();
            var report = new Report
            {
                Mass = cell.Mass,
                Share = Node.Share,
                ConfiguredGain = Node.ConfiguredGain,
                CostSpan = (metric.Xx + metric.Yy) * workspace.Size * (workspace.Size + _remoteness),
                Remoteness = _remoteness,
                CoveredMass = _coverage.Mass,
                CoveredBy = _coverage.NodeCount,
                IsPinned = _isIdentical,
                IsDisturbed = isDisturbed,
                IsAdjusted = metric.Gain != Node.ConfiguredGain,
            };
            NoteReported();
            _reportedMass = report.Mass;

            // A board keeps no outline of an intricate cell, and the slopes are integrals along it.
            cell = cell.Overflowed ? Node.SolveWithAllEdges() : cell;
            float[] slopes = Slopes.Of(cell, workspace.Density);
            Packet reply = StartReply(ReplyStatus.Done, Report.FieldCount + (2 * slopes.Length));
            report.Write(reply);
            for (int neighbor = 0; neighbor < slopes.Length; neighbor++)
            {
                reply.Add(Ids.Hash(cell.GetNeighbor(neighbor))).Add(slopes[neighbor]);
            }

            return reply;
        }

        private void Rest(float massPerShare, Verdict verdict)
        {
            _change = 0;
            _target = massPerShare * _reportedShare;
            _hasShare = _isKnown && (verdict == Verdict.Reached || verdict == Verdict.GaveUp)
                && Floats.Abs(_reportedMass - _target) < NearEnough * _target;

            // If the goal is reached and the node lacks its share, the leader cannot have had its last report.
            _isKnown &= verdict != Verdict.Reached || _hasShare || _isIdentical;
            if (verdict == Verdict.Outsiders || verdict == Verdict.NoMemory)
            {
                // Only a change of the swarm or of the node can help, and other cells may be changing all the time.
                _target = Numbers.Huge;
                if (verdict == Verdict.Outsiders)
                {
                    SetGain(Node.ConfiguredGain);
                }

                NoteReported();
            }

            Node.SetNote(
                _hasShare ? Notes.Reached
                : verdict == Verdict.NothingCovered ? Notes.NothingCovered
                : verdict == Verdict.Outsiders ? Notes.Outsiders
                : verdict == Verdict.NoMemory ? Notes.NoMemory
                : !_isKnown ? Notes.Working
                : _isIdentical ? Notes.Identical
                : Notes.NoProgress);
        }

        /// <summary>
        /// Whether another node has this place and matrix. One of the two always has the cell of both.
        /// </summary>
        private bool IsIdenticalToAnother()
        {
            AgentTable agents = Node.Agents.Rows;
            int row = agents.Count - 1;
            while (row > 0 && !agents.HasShapeOf(row, agents.Values, 0))
            {
                row--;
            }

            return row > 0;
        }

        private bool IsDisturbed() => !_isKnown || Node.Share != _reportedShare || !Node.Agents.Holds(0, _reported);

        private void NoteReported()
        {
            Array.Copy(Node.Agents.Rows.Values, _reported, AgentTable.Stride);
            _reportedShare = Node.Share;
            _isKnown = true;
        }

        private void SetGain(float gain)
        {
            if (gain != Node.Metric.Gain && Floats.Abs(gain) <= GreatestGain)
            {
                // The goal's own change is no disturbance, unless somebody else has changed the gain before it.
                _isKnown &= _reported[AgentTable.GainAt] == Node.Metric.Gain;
                _reported[AgentTable.GainAt] = gain;
                Node.AdjustGain(gain);
            }
        }
    }
}
