using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>What a message is about, by its topic.</summary>
    internal enum Subject
    {
        /// <summary>Only an add-on can have a use for it.</summary>
        Other,

        /// <summary>The topic is not the swarm's.</summary>
        Foreign,
        Settings,
        Plan,
        Record,

        /// <summary>A record of another room than the node's, or of none.</summary>
        Elsewhere,
        Status,
        Set,
        Sync,
        Ask,
    }

    /// <summary>The message being received, with its topic taken apart. One object serves for all.</summary>
    internal sealed class Envelope
    {
        // Every heartbeat of every peer reads these, so they are fields. Only this class writes them.

        /// <summary>The header of a record, once <see cref="TryReadHeader"/> has read it.</summary>
        internal readonly NodeRecord Record = new();

        internal byte[] Payload = null!;

        /// <summary>The broker had it in store: its sender may be long dead.</summary>
        internal bool IsRetained;

        /// <summary>The host did not say whether the record or status is retained, and it could be.</summary>
        internal bool IsGuess;

        /// <summary>The node whose topic it is.</summary>
        internal string Id = "";

        /// <summary>The room in a record's topic, as in <see cref="Session.Scope"/>.</summary>
        internal string Scope = "";

        /// <summary>The rest of the topic.</summary>
        internal string Leaf = "";

        internal RecordKind Kind;

        internal int TopicHash;

        private readonly Session _session;
        private readonly string _nodes;
        private readonly int _idAt;

        internal Envelope(Session session)
        {
            _session = session;
            _nodes = session.Root + Topics.Nodes;
            _idAt = _nodes.Length;
        }

        /// <param name="topic">The whole topic.</param>
        /// <param name="payload">The payload.</param>
        /// <param name="retained">Whether the message is known to be retained.</param>
        /// <param name="mayBeRetained">
        /// Whether to take a record or status for a retained one, which is the cautious guess.
        /// </param>
        internal Subject Open(string topic, byte[] payload, bool retained, bool mayBeRetained)
        {
            Scope = "";
            Subject subject = Parse(topic);
            TopicHash = topic.GetHashCode();
            Payload = payload;
            IsGuess = mayBeRetained && subject is Subject.Record or Subject.Status;
            IsRetained = retained || IsGuess;
            return subject;
        }

        /// <summary>
        /// Corrects a guess: the record follows one that the node has, which the store would have held.
        /// </summary>
        internal void TakeAsLive() => IsRetained = IsGuess = false;

        internal bool TryReadHeader() => Record.TryReadHeader(
            Payload, Kind == RecordKind.SwarmTotal ? SumRecord.SwarmTotalLength : NodeRecord.Length);

        /// <summary>Lets go of the payload, which may be large.</summary>
        internal void Close() => Payload = null!;

        private Subject Parse(string topic)
        {
            int slash = StartsWith(topic, _nodes) && topic.Length > _idAt ? topic.IndexOf('/', _idAt) : -1;
            if (slash < 0 || slash == topic.Length - 1)
            {
                Leaf = StartsWith(topic, _session.Root) ? topic.Substring(_session.Root.Length) : "";
                return Leaf == Topics.Settings ? Subject.Settings
                    : StartsWith(Leaf, Topics.Plan) ? Subject.Plan
                    : Leaf.Length > 0 ? Subject.Other
                    : Subject.Foreign;
            }

            // On the board each Substring would make this array anew.
            char[] chars = topic.ToCharArray();
            Id = new string(chars, _idAt, slash - _idAt);
            Leaf = new string(chars, slash + 1, chars.Length - slash - 1);
            if (_session.Scope.Length == 0)
            {
                return ParseLeaf(Leaf);
            }

            int end = StartsWith(Leaf, Topics.Room) ? Leaf.IndexOf('/', Topics.Room.Length) + 1 : 0;
            end = end < Leaf.Length ? end : 0;
            Scope = new string(chars, slash + 1, end);
            Subject subject = ParseLeaf(Leaf = new string(chars, slash + 1 + end, Leaf.Length - end));
            return subject != Subject.Record ? (end == 0 ? subject : Subject.Other)
                : Scope == _session.Scope ? subject
                : Subject.Elsewhere;
        }

        private Subject ParseLeaf(string leaf)
        {
            switch (leaf[0])
            {
                case 'a' when leaf.Length == Tiles.PathLength && leaf[1] == 't' && leaf[2] == '/':
                    Kind = RecordKind.Agent;
                    return Subject.Record;
                case 'l' when leaf == Topics.Least:
                    Kind = RecordKind.Least;
                    return Subject.Record;
                case 'p' when StartsWith(leaf, Topics.Part + "/"):
                    Kind = RecordKind.Part;
                    return Subject.Record;
                case 't' when leaf == Topics.SwarmTotal:
                    Kind = RecordKind.SwarmTotal;
                    return Subject.Record;
                case 't' when leaf == Topics.Total:
                    Kind = RecordKind.Total;
                    return Subject.Record;
                case 's':
                    return leaf == Topics.Status ? Subject.Status
                        : leaf == Topics.Set ? Subject.Set
                        : StartsWith(leaf, Topics.Ask) ? Subject.Ask
                        : StartsWith(leaf, Topics.Sync + "/") ? Subject.Sync
                        : Subject.Other;
                default:
                    return Subject.Other;
            }
        }

#pragma warning disable CA1310, CA1858 // On the board only this overload is native, and topics are ASCII.
        private static bool StartsWith(string text, string start) => text.IndexOf(start) == 0;
#pragma warning restore CA1310, CA1858
    }
}
