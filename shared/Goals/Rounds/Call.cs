using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>
    /// The message with which the leader opens a round, or a page of it. docs/internals/goals.md has the layout.
    /// </summary>
    internal sealed class Call
    {
        internal const string Leaf = "round";

        private const int HeaderFields = 6;
        private const int StampFields = 3;
        private const int MaxSpreadMillis = 30000;

        internal readonly Goal Goal;

        /// <summary>The sender's rank in the leader's role.</summary>
        internal readonly int Rank;

        /// <summary>Changes when the leader asks for the round's replies again.</summary>
        internal readonly int Attempt;
        internal readonly int Round;

        /// <summary>The time over which the nodes spread their replies, so that a slow leader is not flooded.</summary>
        internal readonly int SpreadMillis;

        /// <summary>The page is for the nodes whose keys lie from this to <see cref="LastKey"/>.</summary>
        internal readonly int FirstKey;
        internal readonly int LastKey;
        internal readonly Order Order;

        /// <summary>The goal's own fields, ready to be read.</summary>
        internal readonly Fields Body;

        private Call(Fields fields)
        {
            int kinds = fields.ReadInt();
            Goal = (Goal)(kinds & 0xFF);
            Rank = (kinds >> 8) & 0xFF;
            Attempt = (kinds >> 16) & 0xFF;
            Round = fields.ReadInt();
            SpreadMillis = fields.ReadInt();
            FirstKey = fields.ReadInt();
            LastKey = fields.ReadInt();
            Order = (Order)fields.ReadInt();
            Body = fields;
        }

        /// <summary>Null if the payload is not a call.</summary>
        internal static Call? Read(byte[] payload)
        {
            var fields = new Fields(payload, HeaderFields);
            Call? call = fields.IsSound ? new Call(fields) : null;
            return call != null && call.SpreadMillis >= 0 && call.SpreadMillis <= MaxSpreadMillis ? call : null;
        }

        /// <summary>Starts a page for a range of keys, to which the goal adds its own fields.</summary>
        internal static Packet Start(Order order, int bodyFields, int first = int.MinValue, int last = int.MaxValue) =>
            new Packet(Fields.Size * (1 + HeaderFields + bodyFields))
                .Add(new byte[StampFields * Fields.Size]).Add(first).Add(last).Add((int)order);

        /// <summary>A copy of a page with the leader's fields filled in.</summary>
        internal static byte[] Stamp(Packet page, Goal goal, int rank, int attempt, int round, int spreadMillis)
        {
            var stamped = new Packet(page.Payload.Length);
            page.Payload.CopyTo(stamped.Payload, 0);
            return stamped.Add((int)goal | (rank << 8) | ((attempt & 0xFF) << 16)).Add(round)
                .Add(spreadMillis < MaxSpreadMillis ? spreadMillis : MaxSpreadMillis).Payload;
        }
    }
}
