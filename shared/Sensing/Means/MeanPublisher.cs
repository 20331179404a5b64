using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>Publishes the sum of a room or of the floor as one JSON message for each name.</summary>
    internal sealed class MeanPublisher
    {
        /// <summary>The time for a cell that grows and keeps its neighbours, which the border misses.</summary>
        internal const int SettleMillis = 500;

        // The cells' masses add up to that of the floor within this.
        private const float Rounding = 1e-3f;

        private readonly Node _node;
        private readonly bool _isOfRoom;

        // Those that were last published.
        private object[] _names = new object[0];
        private UncoveredRooms? _uncovered;
        private int _border;
        private int _nodes;
        private long _changedAt;

        internal MeanPublisher(Node node, bool isOfRoom)
        {
            _node = node;
            _isOfRoom = isOfRoom;
        }

        /// <summary>Publishes a sum, and withdraws the names that are no longer in it.</summary>
        /// <param name="sum">The sum, whose border is checked here and counts as closed from then on.</param>
        /// <returns>Whether the same sum will be complete after <see cref="SettleMillis"/>.</returns>
        internal bool Publish(Tally sum)
        {
            RoomPlan? rooms = _isOfRoom ? null : _node.Settings.Plan;
            float mass = rooms == null ? _node.Settings.Workspace.Mass : rooms.Mass;
            bool isSettling = Judge(sum, mass);
            object[] before = _names;
            foreach (string name in before)
            {
                if (sum.Find(Ids.Hash(name), 0) == null)
                {
                    Publish(new Summary(name, 0), sum, mass, hasOtherUnits: false);
                }
            }

            _names = new object[sum.Count];
            for (int i = 0; i < sum.Count; i++)
            {
                _names[i] = sum[i].Name;
                if (HasCommonestUnit(sum, i, out bool hasOtherUnits))
                {
                    Publish(sum[i], sum, mass, hasOtherUnits);
                }
            }

            if (rooms != null)
            {
                _uncovered ??= new UncoveredRooms(_node);
                _uncovered.Publish(sum, before.Length > sum.Count ? before : _names);
            }

            return isSettling;
        }

        internal void Close()
        {
            if (_uncovered != null)
            {
                _node.Detach(_uncovered);
            }
        }

        /// <summary>Whether no other summary of the name has more nodes. Every leader breaks a tie alike.</summary>
        private static bool HasCommonestUnit(Tally sum, int index, out bool hasOtherUnits)
        {
            Summary summary = sum[index];
            hasOtherUnits = false;
            for (int i = 0; i < sum.Count; i++)
            {
                Summary other = sum[i];
                if (i != index && other.NameHash == summary.NameHash)
                {
                    hasOtherUnits = true;
                    if (other.Nodes != summary.Nodes ? other.Nodes > summary.Nodes : other.UnitHash < summary.UnitHash)
                    {
                        return false;
                    }
                }
            }

            return true;
        }

        private bool Judge(Tally sum, float mass)
        {
            int nodes = 0;
            bool isShort = false;
            for (int i = 0; i < sum.Count; i++)
            {
                nodes += sum[i].Nodes;
                isShort |= sum[i].Weight < (1 - Rounding) * mass;
                sum.IsUnsettled |= sum[i].Weight > (1 + Rounding) * mass;
            }

            Session session = _node.Session;
            _changedAt = sum.Border == _border && nodes == _nodes ? _changedAt : session.Now;
            _border = sum.Border;
            _nodes = nodes;

            // A border that stays open for longer than any handover is so because two cells differ by rounding.
            long age = session.Now - _changedAt;
            sum.IsUnsettled |= _border > 0 && age < session.Timeouts.ReadingLease;
            bool isSettling = !sum.IsUnsettled && isShort && age < SettleMillis;
            sum.IsUnsettled |= isSettling;
            sum.Border = 0;
            return isSettling;
        }

        [InCallersFrame]
        private void Publish(Summary summary, Tally sum, float mass, bool hasOtherUnits)
        {
            float weight = summary.Weight;
            float covered = weight == 0 ? 0 : weight < (1 - Rounding) * mass ? weight / mass : 1;
            byte[] json = MeanCodec.Write(summary, covered, sum, hasOtherUnits);
            string scope = _isOfRoom ? _node.Session.Scope : "";
            _node.Session.Publish(scope + MeanCodec.Leaf + summary.Name, json, retain: false);
        }
    }
}
