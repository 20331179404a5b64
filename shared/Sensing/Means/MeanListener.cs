using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>Follows the floor's or the room's summary of one reading. It reads a message only when asked.</summary>
    internal sealed class MeanListener : IAddOn
    {
        private readonly Node _node;
        private string? _scope;
        private byte[]? _unread;
        private Summary? _latest;
        private long _lapsesAt;

        internal MeanListener(Node node, string name, bool isOfRoom, MeanListener? next)
        {
            _node = node;
            Name = name;
            IsOfRoom = isOfRoom;
            Next = next;
            FollowRoom();
        }

        internal string Name { get; }

        internal bool IsOfRoom { get; }

        /// <summary>The node's listeners form a chain.</summary>
        internal MeanListener? Next { get; }

        internal Summary? ReadLatest()
        {
            if (_unread != null)
            {
                _latest = MeanCodec.Read(Name, _unread);
                _unread = null;
            }

            return _node.Session.Now < _lapsesAt ? _latest : null;
        }

        public void Receive(string topic, byte[] payload)
        {
            if (!_node.IsRetained)
            {
                _unread = payload;
                _latest = null;
                _lapsesAt = _node.Session.Schedule.After(_node.Session.Timeouts.Mean);
            }
        }

        public void Tick(int now)
        {
            FollowRoom();
            _node.Sleep(this, int.MaxValue);
        }

        private void FollowRoom()
        {
            string scope = IsOfRoom ? _node.Session.Scope : "";
            if (scope != _scope)
            {
                _scope = scope;
                _lapsesAt = 0;
                _node.Detach(this);
                _node.Attach(this, string.Concat(Topics.AnyNode, scope, MeanCodec.Leaf, Name));
            }
        }
    }
}
