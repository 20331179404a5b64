using System;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Finds the node's room in the plan that the broker retains. It fetches the block round the node, and then that
    /// block's rooms one at a time, the nearest box first, until no other box can hold a nearer room.
    /// </summary>
    internal sealed class RoomFinder
    {
        private readonly Subscriptions _subscriptions;

        // What is sought, or was last: the room that the node was told, or else the one nearest to this point.
        private SwarmSettings _settings = null!;
        private string? _told;
        private float _x = float.MaxValue;
        private float _y;

        // What is being fetched; null while nothing is.
        private string? _filter;
        private long _askedAt;
        private bool _isOverdue;

        private byte[]? _block;
        private SwarmSettings? _nearest;
        private float _nearestDistance;

        // The room last fetched, and how far its box is.
        private int _number;
        private float _boxDistance;

        internal RoomFinder(Subscriptions subscriptions)
        {
            _subscriptions = subscriptions;
        }

        internal bool IsSearching => _filter != null;

        /// <summary>What people should know of the search, or null.</summary>
        internal string? Trouble => !_isOverdue ? null
            : _told == null ? "the broker lacks the rooms"
            : "the broker has no room " + _told;

        /// <summary>Begins a search, unless the node's room is still the right one.</summary>
        internal void Locate(SwarmSettings settings, float x, float y, string? told)
        {
            bool isSame = x == _x && y == _y && told == _told && settings.Plan!.Hash == _settings.Plan!.Hash;
            bool goesOn = IsSearching ? settings == _settings : settings.Room != null;
            _settings = settings;
            if (isSame && goesOn)
            {
                return;
            }

            _x = x;
            _y = y;
            _told = told;
            Stop();
            if (told != null && told != settings.Room)
            {
                Fetch(Topics.PlanRoom + "+/" + told);
            }
            else if (told == null && (settings.Room == null || !settings.Workspace.Contains(x, y)))
            {
                Workspace floor = settings.ReadFloor();
                RoomPlan plan = settings.Plan!;
                Fetch(RoomPlan.BlockTopic(
                    plan.BlockOf(Tiles.Index(floor, 0, x)), plan.BlockOf(Tiles.Index(floor, 1, y))));
            }
        }

        /// <summary>Takes a message of the plan. Returns the settings in the room once that is found.</summary>
        internal SwarmSettings? Receive(string topic, byte[] payload)
        {
            // One of another plan is about to be replaced.
            if (_filter == null || !_settings.Plan!.Holds(payload))
            {
                return null;
            }

            if (topic == _filter)
            {
                _block = payload;
                _boxDistance = -1;
            }
            else if (!TryTakeRoom(payload))
            {
                return null;
            }

            if (_told == null && TryFetchNext())
            {
                return null;
            }

            SwarmSettings? found = _nearest;
            Stop();
            return found;
        }

        /// <summary>Fetches again what does not come.</summary>
        internal void Update()
        {
            Session session = _subscriptions.Session;
            if (_filter != null && session.Schedule.IsDueElseWake(_askedAt + session.Timeouts.Heartbeat))
            {
                _askedAt = session.Now;
                _isOverdue = _subscriptions.IsConfirmed;
                _subscriptions.Fetch(_filter, essential: true);
            }
        }

        internal void Stop()
        {
            Fetch(null);
            _block = null;
            _nearest = null;
            _nearestDistance = float.MaxValue;
        }

        private bool TryTakeRoom(byte[] payload)
        {
            RoomCodec? room = RoomCodec.Decode(payload);
            if (room == null || (_told == null ? _block == null || room.Number != _number : room.Id != _told))
            {
                return false;
            }

            try
            {
                SwarmSettings settings = _settings.In(payload);
                float distance = RoomDistance.Of(settings.Workspace, _x, _y);
                if (distance < _nearestDistance || (distance == _nearestDistance && _number < _nearest!.RoomNumber))
                {
                    _nearest = settings;
                    _nearestDistance = distance;
                }

                return true;
            }
            catch (ArgumentException)
            {
                _subscriptions.Session.Health.CountDropped(1);
                return false;
            }
        }

        // Rooms are tried by the distance of their boxes, and then by their numbers, in which order a block lists them.
        private bool TryFetchNext()
        {
            byte[] block = _block!;
            var box = new float[4];
            int next = -1, nearestNumber = _nearest == null ? 0 : _nearest.RoomNumber;
            float least = _nearestDistance;
            int last = block.Length - RoomPlan.EntryLength;
            for (int at = RoomPlan.BlockHeadLength; at <= last; at += RoomPlan.EntryLength)
            {
                int number = BitConverter.ToInt32(block, at);
                float distance = Bytes.TryReadFloats(block, at + 4, box) ? RoomDistance.ToBox(box, _x, _y) : -2;
                bool isUntried = distance > _boxDistance || (distance == _boxDistance && number > _number);
                if (isUntried && (distance < least || (distance == least && next < 0 && number < nearestNumber)))
                {
                    next = number;
                    least = distance;
                }
            }

            if (next >= 0)
            {
                _number = next;
                _boxDistance = least;
                Fetch(Topics.PlanRoom + next.ToString() + "/+");
            }

            // A block with no room is not usable, and is fetched again.
            return next >= 0 || _nearest == null;
        }

        private void Fetch(string? filter)
        {
            if (_filter != null)
            {
                _subscriptions.Remove(_filter);
            }

            _filter = filter;
            _askedAt = _subscriptions.Session.Now;
            _isOverdue = false;
            if (filter != null)
            {
                _subscriptions.Add(filter, essential: true);
            }
        }
    }
}
