using Hqvp.Goals.Rounds;
using Hqvp.Protocol;

namespace Hqvp.Goals.Balancing
{
    /// <summary>What follows the header of a call under balance: the coverage, and the order's two arguments.</summary>
    internal sealed class Terms
    {
        internal const int FieldCount = 4;

        internal readonly float CoveredMass;
        internal readonly int CoveredBy;
        internal readonly float First;
        internal readonly float Second;

        private Terms(Fields body)
        {
            CoveredMass = body.ReadFloat();
            CoveredBy = body.ReadInt();
            First = body.ReadFloat();
            Second = body.ReadFloat();
        }

        /// <summary>Null if the body is unusable.</summary>
        internal static Terms? Read(Fields body)
        {
            Terms? terms = body.Remaining >= FieldCount && body.Remaining % 2 == 0 ? new Terms(body) : null;
            return terms != null && body.IsSound && terms.CoveredMass >= 0 ? terms : null;
        }

        internal static Packet Write(Packet body, Coverage coverage, float first, float second) =>
            body.Add(coverage.Mass).Add(coverage.NodeCount).Add(first).Add(second);
    }
}
