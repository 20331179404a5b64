using Hqvp.Geometry;
using Hqvp.Goals.Rounds;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Balancing
{
    /// <summary>
    /// The leader's part of balance. It first gives every node a cell, and then takes damped Newton steps on all the
    /// gains together. Each change of the gains is followed by a round that measures the cells.
    /// </summary>
    internal sealed class BalanceAgenda : IAgenda
    {
        private const int ChangesPerPage = 48;
        private const int BidsPerStart = 5;

        // A tick's share of the linear solve, in nodes times steps. That is about 40,000 instructions.
        private const int BoardSlice = 250;
        private const int FastSlice = 250000;

        // The heap of the survey, the linear system and the pages of a step.
        private const int FixedBytes = 1000;
        private const int BytesPerMember = 52;

        private readonly Node _node;
        private readonly Roll _roll;
        private readonly Coverage _coverage = new();
        private Survey? _survey;
        private GainSystem? _system;
        private Damping _damping = new();
        private int _rollVersion;
        private float _massPerShare;

        // How many things have been tried to give every node a cell.
        private int _remedies;

        internal BalanceAgenda(Node node, Roll roll)
        {
            _node = node;
            _roll = roll;
        }

        /// <inheritdoc/>
        public Order Order { get; private set; } = Order.Attend;

        internal static int BytesFor(int members) => FixedBytes + (BytesPerMember * members);

        /// <inheritdoc/>
        public bool Take(int member, Reply reply) => _survey == null || _survey.Take(member, reply.Body);

        /// <inheritdoc/>
        public Packet[]? Next(int outsiders)
        {
            if (_system != null)
            {
                return Solve(_system, _survey!);
            }

            if (Order == Order.Rest || _roll.Version != _rollVersion)
            {
                _rollVersion = _roll.Version;
                _damping = new Damping();
                _remedies = 0;
            }

            Survey? survey = _survey;
            _survey = null;
            return survey != null && survey.IsValid ? Decide(survey, outsiders) : Measure();
        }

        private Packet[] Measure()
        {
            _survey = new Survey(_roll);
            return Give(Order.Measure, 0, 0);
        }

        private Packet[]? Decide(Survey survey, int outsiders)
        {
            // Release 0.1.0 keeps the reference agent at the least gain in force, and not the least configured one.
            SwarmSettings settings = _node.Settings;
            if (outsiders > 0 && settings.HasReference && !settings.FixesReferenceGain)
            {
                return Rest(Verdict.Outsiders);
            }

            float covered = survey.TotalMass;
            if (outsiders == 0 && settings.HasReference)
            {
                if (!TryRecallCoverage(survey))
                {
                    return Give(Order.Restore, 0, 0);
                }

                covered = _coverage.Mass;
            }

            // Nodes that no remedy gave a cell are left out, and the others share what there is.
            bool canRemedy = _remedies < 2 * (BidsPerStart + 1);
            float shares = survey.TotalShare(canRemedy);
            _massPerShare = outsiders > 0 && settings.Workspace.Density == null && _node.TotalShare > 0
                ? _node.TotalArea / _node.TotalShare
                : shares > 0 ? covered / shares
                : 0;
            if (_massPerShare == 0)
            {
                return Rest(Verdict.NothingCovered);
            }

            survey.Judge(_massPerShare);
            if (_damping.IsOnTrial && !_damping.Accept(survey, outsiders > 0))
            {
                return Give(Order.Retreat, _damping.Fraction, 0);
            }

            if (survey.EmptyCount > 0 && canRemedy)
            {
                return Remedy(survey, outsiders > 0);
            }

            bool isNear = survey.WorstError < BalancePlayer.Tolerance;
            if (isNear || _damping.IsHopeless)
            {
                return Rest(isNear && survey.EmptyCount == 0 ? Verdict.Reached : Verdict.GaveUp);
            }

            _survey = survey;
            _system = survey.Pose(_massPerShare);
            return null;
        }

        /// <summary>
        /// False if what the swarm covers must be measured, and the gains are not the configured ones.
        /// </summary>
        private bool TryRecallCoverage(Survey survey)
        {
            if (survey.Coverage.NodeCount > _coverage.NodeCount)
            {
                _coverage.Set(survey.Coverage.Mass, survey.Coverage.NodeCount);
            }

            // Boards power up one by one, so what fewer nodes covered says nothing of the whole swarm.
            if (_coverage.NodeCount >= _roll.Count && _coverage.Mass > 0)
            {
                return true;
            }

            if (!survey.IsAdjusted)
            {
                _coverage.Set(survey.TotalMass, _roll.Count);
            }

            return !survey.IsAdjusted;
        }

        /// <summary>
        /// Newton's method needs every cell. At equal gains each node on the floor has the ground that it stands on,
        /// and the others bid for some. If that fails, they start again as if they all stood near the floor's middle.
        /// </summary>
        private Packet[] Remedy(Survey survey, bool hasOutsiders)
        {
            int start = _remedies / (BidsPerStart + 1), bid = _remedies % (BidsPerStart + 1);
            _remedies++;
            _damping = new Damping();
            float room = start == 0 || hasOutsiders ? Numbers.Huge : new Middle(_node.Settings.Workspace).Radius;
            float scale = survey.Remoteness <= room ? 1 : room / survey.Remoteness;
            return bid > 0 || hasOutsiders
                ? Give(Order.Bid, 1f / (1 << (2 * bid)), scale)
                : Give(Order.Level, survey.LeastConfiguredGain, scale);
        }

        private Packet[]? Solve(GainSystem system, Survey survey)
        {
            int count = _roll.Count;
            int work = _node.Session.Host.IsFast ? FastSlice : BoardSlice;
            while (!system.Improve())
            {
                work -= count;
                if (work <= 0)
                {
                    return null;
                }
            }

            float greatest = 0;
            for (int member = 0; member < count; member++)
            {
                greatest = Floats.Max(greatest, Floats.Abs(system.ChangeOf(member)));
            }

            _damping.Begin(survey, greatest);
            _system = null;
            _survey = null;
            return Step(system);
        }

        private Packet[] Step(GainSystem system)
        {
            Order = Order.Step;
            int count = _roll.Count;
            var pages = new Packet[(count + ChangesPerPage - 1) / ChangesPerPage];
            for (int i = 0; i < pages.Length; i++)
            {
                int first = i * ChangesPerPage, end = i == pages.Length - 1 ? count : first + ChangesPerPage;
                Packet page = Call.Start(
                    Order.Step,
                    Terms.FieldCount + (2 * (end - first)),
                    first == 0 ? int.MinValue : _roll.Members.KeyOf(first),
                    end == count ? int.MaxValue : _roll.Members.KeyOf(end) - 1);
                Terms.Write(page, _coverage, _damping.Fraction, 0);
                for (int member = first; member < end; member++)
                {
                    page.Add(_roll.Members.KeyOf(member)).Add(system.ChangeOf(member));
                }

                pages[i] = page;
            }

            return pages;
        }

        private Packet[] Rest(Verdict verdict) => Give(Order.Rest, _massPerShare, (int)verdict);

        private Packet[] Give(Order order, float first, float second)
        {
            Order = order;
            return new[] { Terms.Write(Call.Start(order, Terms.FieldCount), _coverage, first, second) };
        }
    }
}
