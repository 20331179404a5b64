using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>A node's answer to a call. docs/internals/goals.md has the layout.</summary>
    internal sealed class Reply
    {
        internal const string Leaf = "reply";

        private const int HeaderFields = 3;

        internal readonly int Round;
        internal readonly int Key;
        internal readonly ReplyStatus Status;

        /// <summary>The goal's own fields, ready to be read.</summary>
        internal readonly Fields Body;

        private Reply(Fields fields)
        {
            Round = fields.ReadInt();
            Key = fields.ReadInt();
            Status = (ReplyStatus)fields.ReadInt();
            Body = fields;
        }

        /// <summary>Null if the payload is not a reply.</summary>
        internal static Reply? Read(byte[] payload)
        {
            var fields = new Fields(payload, HeaderFields);
            return fields.IsSound ? new Reply(fields) : null;
        }

        /// <summary>Starts a reply, to which the goal adds its own fields.</summary>
        internal static Packet Start(int round, int key, ReplyStatus status, int bodyFields) =>
            new Packet(Fields.Size * (1 + HeaderFields + bodyFields)).Add(round).Add(key).Add((int)status);
    }
}
