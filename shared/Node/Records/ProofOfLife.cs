using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Checks up on the senders that matter: it listens for their wills, and asks for proof.</summary>
    internal sealed class ProofOfLife
    {
        // So that a leader of hundreds does not fill the queue of its own connection.
        private const int AsksAtOnce = 8;

        // A request or its answer is lost if the other side has only just connected.
        private const int AskAgainMillis = 1500;

        // Beyond this many rows, a sender's death is noticed by its lease and not by its will.
        private const int FollowedRows = 66;

        private readonly RecordTable _table;
        private long _askAgainAt;

        internal ProofOfLife(RecordTable table)
        {
            _table = table;
        }

        /// <summary>True if all of them are proven. Until then, call it in every step.</summary>
        internal bool Attend(bool mayAsk)
        {
            RecordTable table = _table;
            Session session = table.Session;
            bool allProven = true, asksAgain = session.Now >= _askAgainAt;

            // Until the filters are in force an answer would be lost. Their echo wakes the node.
            int asks = mayAsk && session.IsUp && table.Subscriptions.IsConfirmed ? AsksAtOnce : -1;
            for (int row = 0; row < table.Rows.Count; row++)
            {
                if (!table.Matters(row))
                {
                    continue;
                }

                table.Follow(row, RecordTable.FollowsStatus, row < FollowedRows);
                if (table.Lives.IsProven(row))
                {
                    continue;
                }

                allProven = false;
                table.Mark(row, RecordTable.Asked, !asksAgain && table.Has(row, RecordTable.Asked));
                if (asks > 0 && !table.Has(row, RecordTable.Asked))
                {
                    asks--;
                    table.Mark(row, RecordTable.Asked, true);
                    _askAgainAt = session.Now + AskAgainMillis + (2 * session.RoundTripMillis);
                    session.Publish(Topics.Ask + table.Rows.Ids[row], new[] { (byte)table.Kind }, retain: false);
                }
            }

            session.Schedule.WakeBy(allProven ? Schedule.Never : asks == 0 ? session.Now + 1 : _askAgainAt);
            return allProven;
        }
    }
}
