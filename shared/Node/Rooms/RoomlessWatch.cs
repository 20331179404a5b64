using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Watches for nodes that know of no rooms, as the released ones do. They would be missing from every room's cells,
    /// and take the whole floor themselves. One of them always claims the least values outside the rooms, so that is
    /// where to hear them, and where one node answers with other settings so that they are unsure too.
    /// </summary>
    internal sealed class RoomlessWatch
    {
        private const string Claims = Topics.AnyNode + Topics.Least;

        // So great that the answer changes nobody's least values.
        private const float Great = 1e9f;

        private readonly Subscriptions _subscriptions;

        // These exist only while such a node is heard.
        private string? _roomless;
        private Role? _answering;
        private long _heardUntil;

        internal RoomlessWatch(Subscriptions subscriptions)
        {
            _subscriptions = subscriptions;
            subscriptions.Add(Claims, essential: true);
        }

        /// <summary>Null unless such a node is heard.</summary>
        internal string? Trouble => _roomless == null ? null : _roomless + " does not follow the rooms";

        /// <summary>Takes a message on a topic of the least values outside the rooms.</summary>
        internal void Receive(Envelope message, SwarmSettings settings)
        {
            Session session = _subscriptions.Session;
            session.Schedule.Wake();
            if (!message.TryReadHeader() || message.IsRetained || message.Id == session.Id)
            {
                _heardUntil = message.Id == _roomless && message.Payload.Length == 0 ? 0 : _heardUntil;
                return;
            }

            int digest = settings.ComputeSwarmDigest();
            if (message.Record.Digest == digest)
            {
                if (_answering != null)
                {
                    _answering.Hear(message.Id, rank: 0, key: 0, session.Timeouts.Silence);
                }

                return;
            }

            _roomless = message.Id;
            _heardUntil = session.Now + session.Timeouts.Lease;
            _answering ??= new Role(session, new Turn(session, draw: 0, tripsPerSlot: 1), key: 0);
            if (_answering.IsHeld)
            {
                float[] values = { 0, 0, Great, 0, Great, Great };
                byte[] answer = NodeRecord.Encode(
                    session.Sender, session.Boot, session.NextSequence(), digest, values, null);
                session.Publish(Topics.Least, answer, retain: false);
            }
        }

        /// <param name="candidates">About how many nodes the swarm has.</param>
        internal void Update(int candidates)
        {
            Schedule schedule = _subscriptions.Session.Schedule;
            if (schedule.IsDueElseWake(_heardUntil))
            {
                _roomless = null;
                _answering = null;
            }
            else
            {
                schedule.WakeIn(_answering!.Update(mayStand: true, candidates, bytes: 0));
            }
        }

        internal void Close() => _subscriptions.Remove(Claims);
    }
}
