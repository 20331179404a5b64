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
    internal sealed class BalanceLeader : GoalLeader
    {
        private const int ChangesPerPage = 48;
        private const int BidsPerStart = 5;

        // A tick's share of the linear solve, in nodes times steps. That is about 40,000 instructions.
        private const int BoardSlice = 250;
        private const int FastSlice = 250000;

        // The heap of the survey, the linear system and the pages of a step.
        private const int FixedBytes = 1000;
        private const int BytesPerMember = 52;

        private readonly Coverage _coverage = new();
        private Survey? _survey;
        private GainSystem? _system;
        private Damping _damping = new();
        private int _rollVersion;
        private float _massPerShare;

        // How many things have been tried to give every node a cell.
        private int _remedies;

        internal BalanceLeader(Node node, Role role)
            : base(node, role)
        {
        }

        internal static int BytesToSolve(int members) => FixedBytes + (BytesPerMember * members);

        protected override bool Read(int member, Reply reply) => _survey == null || _survey.Take(member, reply.Body);

        protected override Packet[]? Next()
        {
            if (_system != null)
            {
                return Solve(_system, _survey!);
            }

            if (Order == Order.Rest || Roll.Version != _rollVersion)
            {
                _rollVersion = Roll.Version;
                _damping = new Damping();
                _remedies = 0;
            }

            Survey? survey = _survey;
            _survey = null;
            return survey != null && survey.IsValid ? Decide(survey) : Measure();
        }

        private Packet[] Measure()
        {
            _survey = new Survey(Roll, _coverage);
            return Give(Order.Measure, 0, 0);
        }

        private Packet[]? Decide(Survey survey)
        {
            // Release 0.1.0 keeps the reference agent at the least gain in force, and not the least configured one.
            SwarmSettings settings = Node.Settings;
            if (Outsiders > 0 && settings.HasReference && !settings.FixesReferenceGain)
            {
                return Rest(Verdict.Outsiders);
            }

            float covered = survey.TotalMass;
            if (Outsiders == 0 && settings.HasReference)
            {
                // Boards power up one by one, so what fewer nodes covered says nothing of the whole swarm.
                if (_coverage.NodeCount < Roll.Count || _coverage.Mass == 0)
                {
                    if (survey.IsAdjusted)
                    {
                        return Give(Order.Restore, 0, 0);
                    }

                    _coverage.Set(survey.TotalMass, Roll.Count);
                }

                covered = _coverage.Mass;
            }

            // Nodes that no remedy gave a cell are left out, and the others share what there is.
            bool canRemedy = _remedies < 2 * (BidsPerStart + 1);
            float shares = survey.TotalShare(canRemedy);
            _massPerShare = Outsiders > 0 && settings.Workspace.Density == null && Node.TotalShare > 0
                ? Node.TotalArea / Node.TotalShare
                : shares > 0 ? covered / shares
                : 0;
            if (_massPerShare == 0)
            {
                return Rest(Verdict.NothingCovered);
            }

            survey.Judge(_massPerShare);
            if (_damping.IsOnTrial && !_damping.Accept(survey, Outsiders > 0))
            {
                return Give(Order.Retreat, _damping.Fraction, 0);
            }

            if (survey.EmptyCount > 0 && canRemedy)
            {
                return Remedy(survey);
            }

            bool isNear = survey.WorstError < BalanceMember.Tolerance;
            if (isNear || _damping.IsHopeless)
            {
                return Rest(isNear && survey.EmptyCount == 0 ? Verdict.Reached : Verdict.GaveUp);
            }

            _survey = survey;
            _system = survey.Pose(_massPerShare);
            return null;
        }

        /// <summary>
        /// Newton's method needs every cell. At equal gains each node on the floor has the ground that it stands on,
        /// and the others bid for some. If that fails, they start again as if they all stood near the floor's middle.
        /// </summary>
        private Packet[] Remedy(Survey survey)
        {
            int start = _remedies / (BidsPerStart + 1), bid = _remedies % (BidsPerStart + 1);
            _remedies++;
            _damping = new Damping();
            float room = start == 0 || Outsiders > 0 ? Numbers.Huge : new Middle(Node.Settings.Workspace).Radius;
            float scale = survey.Remoteness <= room ? 1 : room / survey.Remoteness;
            return bid > 0 || Outsiders > 0
                ? Give(Order.Bid, 1f / (1 << (2 * bid)), scale)
                : Give(Order.Level, survey.LeastConfiguredGain, scale);
        }

        private Packet[]? Solve(GainSystem system, Survey survey)
        {
            int count = Roll.Count;
            int work = Node.Session.Host.IsFast ? FastSlice : BoardSlice;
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
            int count = Roll.Count;
            var pages = new Packet[(count + ChangesPerPage - 1) / ChangesPerPage];
            for (int i = 0; i < pages.Length; i++)
            {
                int first = i * ChangesPerPage, end = i == pages.Length - 1 ? count : first + ChangesPerPage;
                Packet page = Call.Start(
                    Order.Step,
                    Terms.FieldCount + (2 * (end - first)),
                    first == 0 ? int.MinValue : Roll.Members.KeyOf(first),
                    end == count ? int.MaxValue : Roll.Members.KeyOf(end) - 1);
                Terms.Write(page, _coverage, _damping.Fraction, 0);
                for (int member = first; member < end; member++)
                {
                    page.Add(Roll.Members.KeyOf(member)).Add(system.ChangeOf(member));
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
