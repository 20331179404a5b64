using Hqvp.Geometry;

namespace Hqvp.Nodes
{
    /// <summary>
    /// A job that the nodes elect one of them to, as this node sees it. A node takes a vacant role when its turn
    /// comes, if it has the heap, and hands it on when it no longer has. Of two leaders the higher rank stays, then
    /// the lower key, and then the first id.
    /// </summary>
    internal sealed class Role
    {
        private readonly Session _session;
        private readonly Turn _turn;
        private readonly int _key;
        private int _leaderRank;
        private int _leaderKey;
        private long _vacantAt;
        private long _restUntil;
        private int _bytes;

        internal Role(Session session, Turn turn, int key)
        {
            _session = session;
            _turn = turn;
            _key = key;
        }

        /// <summary>The id of the last leader, which may be the node's own; null once it has gone.</summary>
        internal string? Leader { get; private set; }

        internal bool IsHeld { get; private set; }

        /// <summary>The node's own rank. It stands against a leader whose rank is lower.</summary>
        internal int Rank { get; set; }

        /// <summary>Whether the node lacks the heap, and nobody else has taken the role in good time.</summary>
        internal bool IsUnaffordable { get; private set; }

        /// <summary>
        /// Notes a leader's message, which stands for a time. True if its sender leads, and if so the node has resigned
        /// to any other.
        /// </summary>
        internal bool Hear(string id, int rank, int key, int forMillis)
        {
            if (id == _session.Id)
            {
                return IsHeld;
            }

            int rivalRank = IsHeld ? Rank : _leaderRank, rivalKey = IsHeld ? _key : _leaderKey;
            if (Leader != null && id != Leader && _session.Now < _vacantAt && (rank != rivalRank ? rank < rivalRank
                : key != rivalKey ? key > rivalKey : Ids.SortsBefore(Leader, id)))
            {
                return false;
            }

            Resign();
            Leader = id;
            _leaderRank = rank;
            _leaderKey = key;
            _vacantAt = _session.Schedule.After(forMillis);
            IsUnaffordable = false;
            return true;
        }

        /// <summary>Makes the role vacant if this was its leader.</summary>
        internal void OnGone(string id) => Leader = id == Leader && !IsHeld ? null : Leader;

        /// <summary>Takes the role or hands it on if that is due. Returns the milliseconds until it may be.</summary>
        /// <param name="mayStand">Whether the node is a candidate. A leader stays all the same.</param>
        /// <param name="candidates">About how many candidates there are.</param>
        /// <param name="bytes">The heap that leading takes.</param>
        internal int Update(bool mayStand, int candidates, int bytes)
        {
            Session session = _session;
            if (IsHeld)
            {
                SetAside(bytes);
                if (!session.Host.IsShort)
                {
                    return int.MaxValue;
                }

                Resign();
                _restUntil = session.Now + session.Timeouts.Rest;
            }

            int untilVacant = !mayStand || !session.IsUp ? int.MaxValue
                : Leader == null || Rank > _leaderRank ? 0
                : session.Schedule.MillisUntil(_vacantAt);
            if (untilVacant > 0)
            {
                _turn.End();
                IsUnaffordable = false;
                return untilVacant;
            }

            long wait = _turn.Wait(candidates, session.Host.ReluctanceFor(bytes));
            if (wait > 0 || TryTake(bytes))
            {
                return wait > 0 ? (int)wait : 0;
            }

            IsUnaffordable = -wait >= session.RollCallMillis && (Leader == null || session.Now >= _vacantAt);
            return session.Timeouts.Copy;
        }

        /// <summary>Takes the role out of turn. False if the node cannot afford it.</summary>
        internal bool TryTake(int bytes)
        {
            if (!IsHeld && _session.Now >= _restUntil && _session.Host.CanAfford(bytes))
            {
                SetAside(bytes);
                _turn.End();
                IsHeld = true;
                IsUnaffordable = false;
                Leader = _session.Id;
                _vacantAt = Schedule.Never;
            }

            return IsHeld;
        }

        /// <summary>Gives the role up if the node holds it. A role that is dropped must do so first.</summary>
        internal void Resign()
        {
            if (IsHeld)
            {
                SetAside(0);
                IsHeld = false;
                Leader = null;
            }
        }

        private void SetAside(int bytes)
        {
            _session.Host.SetAside(bytes - _bytes);
            _bytes = bytes;
        }
    }
}
