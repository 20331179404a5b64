using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>
    /// Publishes which rooms have no node, for the leader of the floor's means. A board knows only its own room, so it
    /// takes each other id from the topic on which the broker retains that room, one at a time.
    /// </summary>
    internal sealed class UncoveredRooms : IAddOn
    {
        private const string Leaf = "uncovered";
        private const int MostIds = 16;

        private readonly Node _node;
        private readonly int[] _numbers = new int[MostIds];

        // Of strings, in the order of the numbers. On a board, a new element of a string[] does not always equal null.
        private readonly object?[] _ids = new object[MostIds];
        private readonly long _publishesFrom;
        private int _count;
        private int _awaited = -1;

        internal UncoveredRooms(Node node)
        {
            // A new leader may not have heard every room yet, and a false alarm is worse than a late one.
            _node = node;
            _publishesFrom = node.Session.Schedule.After(node.Session.Timeouts.Reading);
        }

        internal void Publish(Tally floor)
        {
            _count = 0;
            for (int number = 0, rooms = _node.Settings.Plan!.RoomCount; number < rooms; number++)
            {
                if (!floor.HasRoom(number) && _count++ < MostIds && _numbers[_count - 1] != number)
                {
                    _numbers[_count - 1] = number;
                    _ids[_count - 1] = null;
                }
            }

            // A fetch that has brought nothing by now is not waited for again.
            bool isOverdue = _awaited >= 0;
            if (!FetchNext() || isOverdue)
            {
                Send();
            }
        }

        public void Receive(string topic, byte[] payload)
        {
            if (_awaited >= 0 && topic.StartsWith(TopicOf(_awaited)) && _node.Settings.Plan is { } plan
                && plan.Holds(payload))
            {
                _ids[_awaited] = topic.Substring(topic.LastIndexOf('/') + 1);
                if (!FetchNext())
                {
                    Send();
                }
            }
        }

        public void Tick(int now) => _node.Sleep(this, int.MaxValue);

        private string TopicOf(int index) => Topics.PlanRoom + _numbers[index].ToString() + "/";

        /// <summary>Asks for the first id that is missing. False if none is.</summary>
        private bool FetchNext()
        {
            _node.Detach(this);
            for (_awaited = 0; _awaited < _count && _awaited < MostIds; _awaited++)
            {
                if (_ids[_awaited] == null)
                {
                    _node.Attach(this, TopicOf(_awaited) + "+");
                    return true;
                }
            }

            _awaited = -1;
            return false;
        }

        private void Send()
        {
            string ids = "";
            for (int i = 0; i < _count && i < MostIds && _ids[i] != null; i++)
            {
                ids = string.Concat(ids, i == 0 ? "\"" : ",\"", (string)_ids[i]!, "\"");
            }

            if (_node.Session.Now >= _publishesFrom)
            {
                JsonWriter json = new JsonWriter().Whole("count", _count).Raw("rooms", "[" + ids + "]");
                _node.Session.Publish(Leaf, json.ToBytes(), retain: false);
            }
        }
    }
}
