using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>
    /// Publishes which rooms have no node, and withdraws their means, for the leader of the floor's. A board knows only
    /// its own room, so it takes each other id from the topic on which the broker retains that room, one at a time.
    /// </summary>
    internal sealed class UncoveredRooms : IAddOn
    {
        private const string Leaf = "uncovered";
        private const int MostIds = 16;

        // After a power cut, a large room of slow boards takes about 15 s to send its first sum.
        private const int BoardsStartMillis = 20000;

        private readonly Node _node;
        private readonly int[] _numbers;

        // Of strings, in the order of the numbers. On a board, a new element of a string[] does not always equal null.
        private readonly object?[] _ids;
        private readonly long _publishesFrom;
        private int _count;
        private bool _isDue;

        // A bit for each id whose room's means have yet to be withdrawn, and the names of those.
        private int _newIds;
        private object[] _names = null!;

        // The index of the id that is being fetched, or -1.
        private int _awaited = -1;

        internal UncoveredRooms(Node node)
        {
            _node = node;
            int rooms = node.Settings.Plan!.RoomCount;
            _numbers = new int[rooms < MostIds ? rooms : MostIds];
            _ids = new object[_numbers.Length];

            // A new leader may not have heard every room yet, and a false alarm is worse than a late one.
            long heardAt = node.Session.Schedule.After(node.Session.Timeouts.Copy);
            _publishesFrom = node.Session.Host.IsFast || heardAt > BoardsStartMillis ? heardAt : BoardsStartMillis;
        }

        /// <summary>Publishes the rooms that are not in a sum, as soon as their ids are known.</summary>
        internal void Publish(Tally floor, object[] names)
        {
            // Ids that have not come since the last sum are not waited for again.
            SendIfDue();
            _names = names;
            _count = 0;
            for (int number = 0, rooms = _node.Settings.Plan!.RoomCount; number < rooms; number++)
            {
                if (!floor.HasRoom(number) && _count++ < MostIds && _numbers[_count - 1] != number)
                {
                    _numbers[_count - 1] = number;
                    _ids[_count - 1] = null;
                }
            }

            // A room that is covered again is forgotten, so that its means are withdrawn the next time too.
            for (int index = _count; index < _ids.Length; index++)
            {
                _ids[index] = null;
            }

            _isDue = true;
            FetchNext();
        }

        public void Receive(string topic, byte[] payload)
        {
            if (_awaited >= 0 && topic.StartsWith(TopicOf(_awaited)) && _node.Settings.Plan is { } plan
                && plan.Holds(payload))
            {
                _ids[_awaited] = topic.Substring(topic.LastIndexOf('/') + 1);
                _newIds |= 1 << _awaited;
                FetchNext();
            }
        }

        public void Tick(int now)
        {
            if (_awaited < 0)
            {
                SendIfDue();
            }

            int wait = _node.Session.Schedule.MillisUntil(_publishesFrom);
            _node.Sleep(this, wait > 0 ? wait : int.MaxValue);
        }

        private string TopicOf(int index) => Topics.PlanRoom + _numbers[index].ToString() + "/";

        private void FetchNext()
        {
            _awaited = -1;
            for (int index = (_count < MostIds ? _count : MostIds) - 1; index >= 0; index--)
            {
                _awaited = _ids[index] == null ? index : _awaited;
            }

            _node.Detach(this);
            _node.Attach(this, _awaited < 0 ? null : TopicOf(_awaited) + "+");
        }

        private void SendIfDue()
        {
            if (!_isDue || _node.Session.Now < _publishesFrom)
            {
                return;
            }

            string ids = "";
            for (int i = 0; i < _count && i < MostIds && _ids[i] != null; i++)
            {
                ids = string.Concat(ids, i == 0 ? "\"" : ",\"", (string)_ids[i]!, "\"");
                if ((_newIds & (1 << i)) != 0)
                {
                    foreach (string name in _names)
                    {
                        string leaf = string.Concat(Topics.Room, (string)_ids[i]!, "/" + MeanCodec.Leaf, name);
                        _node.Session.Publish(leaf, MeanCodec.WriteNone(), retain: false);
                    }
                }
            }

            _newIds = 0;
            _isDue = false;
            JsonWriter json = new JsonWriter().Whole("count", _count).Raw("rooms", "[" + ids + "]");
            _node.Session.Publish(Leaf, json.ToBytes(), retain: false);
        }
    }
}
