using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Hands records, wills and requests for proof of life to the table or the announcer that they are for.
    /// </summary>
    internal sealed class Router
    {
        internal readonly DuplicateWatch Duplicates;

        private readonly Session _session;
        private readonly Subscriptions _subscriptions;
        private readonly Announcer _position;
        private readonly Agreements _agreements;
        private readonly Peers _peers;
        private readonly LeaseTable _agents;

        internal Router(Announcer position, Agreements agreements, LeaseTable agents, Peers peers)
        {
            _session = agents.Session;
            _subscriptions = agents.Subscriptions;
            _position = position;
            _agreements = agreements;
            _agents = agents;
            _peers = peers;
            Duplicates = new DuplicateWatch(_session);
        }

        /// <summary>Set by <see cref="Repeat"/>, and reset by who does so.</summary>
        internal bool MustRepeat { get; set; }

        /// <summary>Null while the node does not collect that kind of record.</summary>
        internal LeaseTable? TableOf(RecordKind kind) => kind == RecordKind.Agent ? _agents
            : kind == RecordKind.Least ? _agreements.Least.Claims
            : _agreements.Sums?.TableOf(kind);

        /// <summary>Null while the node has no record of that kind.</summary>
        internal Announcer? AnnouncerOf(RecordKind kind) =>
            kind == RecordKind.Agent ? _position : _agreements.AnnouncerOf(kind);

        /// <summary>Peers have cause to take the node for dead or for elsewhere, so it must say all again.</summary>
        internal void Repeat()
        {
            MustRepeat = true;
            _session.Schedule.Wake();
        }

        /// <summary>False if the message is unusable.</summary>
        [InCallersFrame]
        internal bool OnRecord(Envelope message)
        {
            if (message.Payload.Length == 0)
            {
                OnCleared(message);
                return true;
            }

            bool isOwn = message.Id == _session.Id;
            if (!message.TryReadHeader() || (isOwn && message.Record.Sender != _session.Sender))
            {
                ClearIfLeftOver(message);
                return false;
            }

            if (isOwn)
            {
                OnOwnRecord(message);

                // The node's own part and totals count like anybody's, once the broker has sent them back.
                if (message.Kind is RecordKind.Agent or RecordKind.Least)
                {
                    return true;
                }
            }
            else if (message.IsRetained)
            {
                _subscriptions.OnRetained(isOwnStatus: false);
            }

            return message.Kind == RecordKind.Agent ? _peers.Receive(message)
                : message.Kind == RecordKind.Least ? _agreements.Least.Receive(message)
                : _agreements.Sums == null || _agreements.Sums.Receive(message);
        }

        /// <summary>False if the message is unusable.</summary>
        internal bool OnStatus(Envelope message)
        {
            byte[] payload = message.Payload;
            if (message.IsRetained)
            {
                _subscriptions.OnRetained(isOwnStatus: message.Id == _session.Id);
            }

            if (!StatusCodec.IsWill(payload))
            {
                return payload.Length == 0 || StatusCodec.IsStatus(payload);
            }

            if (message.Id == _session.Id)
            {
                // The will of an earlier connection has come late.
                Repeat();
                return true;
            }

            _session.NoteDeath(message.Id);
            for (RecordKind kind = RecordKind.Agent; kind <= RecordKind.SwarmTotal; kind++)
            {
                TableOf(kind)?.OnWill(message.Id, payload);
            }

            return true;
        }

        /// <summary>False if the message is unusable.</summary>
        internal bool OnAsk(Envelope message)
        {
            byte[] payload = message.Payload;
            if (payload.Length != 1 || payload[0] > (byte)RecordKind.SwarmTotal)
            {
                return false;
            }

            AnnouncerOf((RecordKind)payload[0])?.Answer();
            return true;
        }

        /// <summary>Clears a record of the node's own from an earlier room, place, role or boot.</summary>
        internal void ClearIfLeftOver(Envelope message)
        {
            if (message.Id == _session.Id
                && (message.Scope != _session.Scope || message.Leaf != AnnouncerOf(message.Kind)?.Leaf))
            {
                _session.Publish(message.Scope + message.Leaf, null, retain: true);
            }
        }

        private void OnCleared(Envelope message)
        {
            if (message.Kind == RecordKind.Agent)
            {
                _peers.OnCleared(message);
            }
            else if (TableOf(message.Kind) is { } table)
            {
                table.Drop(table.Rows.IndexOf(message.Id), hasDied: false);
            }
        }

        private void OnOwnRecord(Envelope message)
        {
            NodeRecord record = message.Record;
            bool isOfThisLife = record.Boot == _session.Boot, isPosition = message.Kind == RecordKind.Agent;
            if (message.IsRetained || !isOfThisLife)
            {
                ClearIfLeftOver(message);
            }

            if (!isOfThisLife)
            {
                // Peers may have taken it for news, unless it came from the broker's store.
                if (isPosition && !message.IsRetained && Duplicates.OnOtherLife())
                {
                    Repeat();
                }
            }
            else if (_session.SkipTo(record.Sequence))
            {
                // An earlier life drew the same boot id, and peers take this one's records for late ones.
                Repeat();
            }
            else if (AnnouncerOf(message.Kind) is { } announcer && announcer.OnEcho(record.Sequence)
                && isPosition && _session.Echo())
            {
                Repeat();
            }
        }
    }
}
