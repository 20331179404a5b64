using Hqvp.Geometry;
using Hqvp.Goals.Covering;
using Hqvp.Goals.Rounds;
using Hqvp.Nodes;

namespace Hqvp.Goals.Balancing
{
    /// <summary>Every node's part of balance: it reports its cell, and sets its gain as the leader says.</summary>
    internal sealed class BalancePlayer : IPlayer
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

        private readonly Node _node;
        private readonly Coverage _coverage;

        // The gain before the step on trial, and the whole of that step.
        private float _gainBefore;
        private float _change;

        // The terms of a bid that has yet to be made.
        private Terms? _bid;

        // The node as it last reported itself, with the gain that the goal has given it since.
        private readonly float[] _reported = new float[Agents.ValueCount];
        private float _reportedShare;
        private float _reportedMass;
        private float _remoteness;
        private bool _isIdentical;

        // While the swarm rests.
        private float _target;
        private bool _hasShare;

        internal BalancePlayer(Node node, Coverage coverage)
        {
            _node = node;
            _coverage = coverage;
        }

        /// <inheritdoc/>
        public IAgenda CreateAgenda(Roll roll) => new BalanceAgenda(_node, roll);

        /// <inheritdoc/>
        public int BytesToLead(int members) => GoalLeader.BytesFor(members) + BalanceAgenda.BytesFor(members);

        /// <inheritdoc/>
        public void OnNoLeader() => _node.SetNote(Notes.NoMemory);

        /// <inheritdoc/>
        public bool Hear(Call call)
        {
            if (call.Order == Order.Attend)
            {
                _change = 0;
                if (_node.Note == Notes.NoMemory)
                {
                    _node.SetNote(Notes.Working);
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
                _node.SetNote(Notes.Working);
                Obey(call, terms);
            }

            return true;
        }

        /// <inheritdoc/>
        public void Begin(int now)
        {
        }

        /// <inheritdoc/>
        public Fields? TryAnswer(int round, Order order, bool isSure, int now)
        {
            if (order == Order.Measure)
            {
                return Measure(round);
            }

            if (_bid != null)
            {
                Bid(_bid.First, _bid.Second);
                _bid = null;
                return null;
            }

            return Reply.Start(round, _node.Session.Sender, ReplyStatus.Done, 0);
        }

        /// <inheritdoc/>
        public bool NeedsRounds(int now)
        {
            bool needs = _node.Share != _reportedShare
                || Floats.Abs(_node.Cell.Mass - _reportedMass) > Tolerance * _target
                || (!_hasShare && IsDisturbed());
            if (needs)
            {
                _node.SetNote(Notes.Working);
            }

            return needs;
        }

        private void Obey(Call call, Terms terms)
        {
            _bid = null;
            if (call.Order != Order.Retreat)
            {
                _gainBefore = _node.Metric.Gain;
                _change = 0;
            }

            switch (call.Order)
            {
                case Order.Step:
                    _change = FindChange(call.Body);
                    SetGain(_gainBefore + (terms.First * _change));
                    break;
                case Order.Retreat when _change != 0:
                    SetGain(_gainBefore + (terms.First * _change));
                    break;
                case Order.Restore:
                    SetGain(_node.ConfiguredGain);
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
            int own = _node.Session.Sender;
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
                Spot middle = new Middle(_node.Settings.Workspace).Center;
                float[] own = Own();
                own[Agents.Gain] = 0;
                gain -= (1 - scale) * Agents.Cost(own, middle.X, middle.Y);
            }

            SetGain(gain);
        }

        /// <summary>Lowers the gain until the node wins, by a margin, the floor nearest to its scaled place.</summary>
        private void Bid(float size, float scale)
        {
            Workspace workspace = _node.Settings.Workspace;
            var spot = new Spot(_node.X, _node.Y);
            spot = scale == 1 ? spot : new Middle(workspace).Center.Towards(spot, scale);
            if (!workspace.Contains(spot.X, spot.Y))
            {
                spot = new Landing(new Walls(workspace, 0)).Find(spot, _node.Metric, null) ?? spot;
            }

            var rival = new float[Agents.ValueCount];
            float cost = Agents.Cost(Own(), spot.X, spot.Y), price = cost;
            for (int index = 1; index < _node.AgentCount; index++)
            {
                _node.GetAgent(index, rival);
                price = Floats.Min(price, Agents.Cost(rival, spot.X, spot.Y));
            }

            float meanArea = workspace.Area / (_node.SwarmSize + 1);
            float margin = size * scale * BidSize * _node.Metric.LeastEigenvalue * meanArea;
            SetGain(_node.Metric.Gain - (cost - price) - margin);
        }

        private Fields Measure(int round)
        {
            Cell cell = _node.Cell;
            Metric metric = _node.Metric;
            Workspace workspace = _node.Settings.Workspace;
            bool isDisturbed = IsDisturbed();
            if (isDisturbed)
            {
                _remoteness = new Middle(workspace).Center.DistanceFrom(new Spot(_node.X, _node.Y));
            }

            _isIdentical = IsIdenticalToAnother();
            var report = new Report
            {
                Mass = cell.Mass,
                Share = _node.Share,
                ConfiguredGain = _node.ConfiguredGain,
                CostSpan = (metric.Xx + metric.Yy) * workspace.Size * (workspace.Size + _remoteness),
                Remoteness = _remoteness,
                CoveredMass = _coverage.Mass,
                CoveredBy = _coverage.NodeCount,
                IsPinned = _isIdentical,
                IsDisturbed = isDisturbed,
                IsAdjusted = metric.Gain != _node.ConfiguredGain,
            };
            Own().CopyTo(_reported, 0);
            _reportedShare = report.Share;
            _reportedMass = report.Mass;

            // A board keeps no outline of an intricate cell, and the slopes are integrals along it.
            cell = cell.Overflowed ? _node.SolveWithAllEdges() : cell;
            float[] slopes = Slopes.Of(cell, workspace.Density);
            int key = _node.Session.Sender;
            Fields reply = Reply.Start(round, key, ReplyStatus.Done, Report.FieldCount + (2 * slopes.Length));
            report.Write(reply);
            for (int neighbor = 0; neighbor < slopes.Length; neighbor++)
            {
                reply.Add(Ids.Hash(cell.GetNeighbor(neighbor)));
                reply.Add(slopes[neighbor]);
            }

            return reply;
        }

        private void Rest(float massPerShare, Verdict verdict)
        {
            _change = 0;
            _target = massPerShare * _reportedShare;
            _hasShare = (verdict == Verdict.Reached || verdict == Verdict.GaveUp)
                && Floats.Abs(_reportedMass - _target) < NearEnough * _target;
            if (verdict == Verdict.Reached && !_hasShare && !_isIdentical)
            {
                // The leader cannot have had the node's last report, so that counts as not made.
                _reportedShare = 0;
            }

            if (verdict == Verdict.Outsiders || verdict == Verdict.NoMemory)
            {
                // Only a change of the swarm or of the node can help, and other cells may be changing all the time.
                _target = Numbers.Huge;
                _reportedShare = _node.Share;
                if (verdict == Verdict.Outsiders)
                {
                    SetGain(_node.ConfiguredGain);
                }

                Own().CopyTo(_reported, 0);
            }

            _node.SetNote(
                _hasShare ? Notes.Reached
                : verdict == Verdict.NothingCovered ? Notes.NothingCovered
                : verdict == Verdict.Outsiders ? Notes.Outsiders
                : verdict == Verdict.NoMemory ? Notes.NoMemory
                : _reportedShare == 0 ? Notes.Working
                : _isIdentical ? Notes.Identical
                : Notes.NoProgress);
        }

        /// <summary>
        /// Whether another node has this place and matrix. One of the two always has the cell of both.
        /// </summary>
        private bool IsIdenticalToAnother()
        {
            float[] own = Own(), other = new float[Agents.ValueCount];
            for (int index = _node.AgentCount - 1; index > 0; index--)
            {
                _node.GetAgent(index, other);
                if (AreEqual(own, other, Agents.Gain))
                {
                    return true;
                }
            }

            return false;
        }

        private bool IsDisturbed() => _node.Share != _reportedShare || !AreEqual(Own(), _reported, Agents.ValueCount);

        private static bool AreEqual(float[] a, float[] b, int count)
        {
            for (int i = 0; i < count; i++)
            {
                if (a[i] != b[i])
                {
                    return false;
                }
            }

            return true;
        }

        private float[] Own()
        {
            var own = new float[Agents.ValueCount];
            _node.GetAgent(0, own);
            return own;
        }

        private void SetGain(float gain)
        {
            if (gain != _node.Metric.Gain && Floats.Abs(gain) <= GreatestGain)
            {
                // The goal's own change is no disturbance, unless somebody else has changed the gain before it.
                _reported[Agents.Gain] = _reported[Agents.Gain] == _node.Metric.Gain ? gain : Numbers.Huge;
                _node.AdjustGain(gain);
            }
        }
    }
}
