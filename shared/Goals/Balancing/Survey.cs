using Hqvp.Geometry;
using Hqvp.Goals.Rounds;

namespace Hqvp.Goals.Balancing
{
    /// <summary>
    /// What the nodes have reported in one round of measuring, and how far that is from their shares.
    /// </summary>
    internal sealed class Survey
    {
        // How many times the cost of crossing the workspace it takes to shift a cell that touches no other.
        private const float Slackness = 30;

        private readonly Roll _roll;
        private readonly int _rollVersion;
        private readonly Coverage _coverage;
        private readonly Report _report = new();
        private readonly GainSystem _system;
        private readonly float[] _masses;

        // Those that the step aims at, so none for a node that keeps its gain.
        private readonly float[] _shares;
        private float _totalShare;
        private float _emptyShare;

        /// <summary>The coverage takes on what a node remembers, if that was measured with more nodes.</summary>
        internal Survey(Roll roll, Coverage coverage)
        {
            _roll = roll;
            _coverage = coverage;
            _rollVersion = roll.Version;
            _system = new GainSystem(roll.Count);
            _masses = new float[roll.Count];
            _shares = new float[roll.Count];
        }

        /// <summary>Nobody has come or gone since the survey began, so its rows are the roll's members.</summary>
        internal bool IsValid => _roll.Version == _rollVersion;

        internal float TotalMass { get; private set; }

        /// <summary>How many nodes that could change their gains have no cell.</summary>
        internal int EmptyCount { get; private set; }

        internal float LeastConfiguredGain { get; private set; } = Numbers.Huge;

        internal float CostSpan { get; private set; }

        internal float Remoteness { get; private set; }

        internal bool IsDisturbed { get; private set; }

        internal bool IsAdjusted { get; private set; }

        /// <summary>The greatest error, as a part of the node's target. Set by <see cref="Judge"/>.</summary>
        internal float WorstError { get; private set; }

        /// <summary>The root mean square of those errors.</summary>
        internal float MeanError { get; private set; }

        /// <summary>The smallest cell, as a part of its target.</summary>
        internal float LeastFill { get; private set; }

        /// <summary>The sum of the shares, with or without those of <see cref="EmptyCount"/>.</summary>
        internal float TotalShare(bool withEmpty) => withEmpty ? _totalShare + _emptyShare : _totalShare;

        /// <summary>Takes a member's report. False if it is unusable.</summary>
        internal bool Take(int member, Fields body)
        {
            Report report = _report;
            if (!report.TryRead(body))
            {
                return false;
            }

            if (IsValid)
            {
                Add(member, report);
                AddSlopes(member, body);
            }

            return true;
        }

        /// <summary>Sets the errors of the nodes that have cells and can change their gains.</summary>
        internal void Judge(float massPerShare)
        {
            float squares = 0;
            WorstError = 0;
            LeastFill = 1;
            for (int row = 0; row < _masses.Length; row++)
            {
                if (IsFree(row))
                {
                    float fill = _masses[row] / Floats.Max(massPerShare * _shares[row], Numbers.Tiny);
                    WorstError = Floats.Max(WorstError, Floats.Abs(fill - 1));
                    LeastFill = Floats.Min(LeastFill, fill);
                    squares += (fill - 1) * (fill - 1);
                }
            }

            MeanError = Floats.Sqrt(squares / _masses.Length);
        }

        /// <summary>The system for the next step, ready to be improved. It takes over the survey's memory.</summary>
        internal GainSystem Pose(float massPerShare)
        {
            for (int row = 0; row < _masses.Length; row++)
            {
                if (IsFree(row))
                {
                    _masses[row] -= massPerShare * _shares[row];
                }
                else
                {
                    _masses[row] = 0;
                    _system.Pin(row);
                }
            }

            float meanMass = Floats.Max(massPerShare * _totalShare / _masses.Length, Numbers.Tiny);
            _system.Begin(_masses, _shares, meanMass, meanMass / (Slackness * CostSpan));
            return _system;
        }

        private bool IsFree(int row) => _shares[row] > 0 && _masses[row] > 0;

        private void Add(int member, Report report)
        {
            _masses[member] = report.Mass;
            _shares[member] = report.IsPinned ? 0 : report.Share;
            TotalMass += report.Mass;
            if (report.Mass == 0 && !report.IsPinned)
            {
                EmptyCount++;
                _emptyShare += report.Share;
            }
            else
            {
                _totalShare += report.Share;
            }

            LeastConfiguredGain = Floats.Min(LeastConfiguredGain, report.ConfiguredGain);
            CostSpan = Floats.Max(CostSpan, report.CostSpan);
            Remoteness = Floats.Max(Remoteness, report.Remoteness);
            IsDisturbed |= report.IsDisturbed;
            IsAdjusted |= report.IsAdjusted;
            if (report.CoveredBy > _coverage.NodeCount)
            {
                _coverage.Set(report.CoveredMass, report.CoveredBy);
            }
        }

        private void AddSlopes(int member, Fields body)
        {
            while (body.Remaining > 0)
            {
                int other = _roll.Members.Find(body.ReadInt());
                float slope = Floats.Max(0, body.ReadFloat());
                if (other < 0)
                {
                    // The reference agent, or a node that takes no part.
                    _system.Anchor(member, slope);
                }
                else if (other > member)
                {
                    // Both nodes report their edge, and one's word is enough.
                    _system.Link(member, other, slope);
                }
            }
        }
    }
}
