using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>Given an event that the node has claimed, in the swarm's frame.</summary>
    public delegate void ClaimHandler(string id, float x, float y);

    /// <summary>
    /// Claims the events that lie in the node's cell. In a settled swarm exactly one node does, on a boundary too.
    /// Until then a node goes by the peers that it knows, and its claim says whether its cell was certified.
    /// </summary>
    public sealed class EventOwner : IAddOn
    {
        private readonly Node _node;
        private readonly ClaimHandler? _handler;

        /// <summary>Attaches to a node.</summary>
        /// <param name="node">The node.</param>
        /// <param name="claimed">Called after each claim, on the transport's thread and under the node's lock.</param>
        public EventOwner(Node node, ClaimHandler? claimed)
        {
            _node = node;
            _handler = claimed;
            node.Attach(this, "event");
        }

        /// <inheritdoc/>
        public void Tick(int now) => _node.Sleep(this, int.MaxValue);

        /// <inheritdoc/>
        public void Receive(string topic, byte[] payload)
        {
            // A retained event is an old one, and would be claimed again at every reconnect.
            if (_node.IsRetained || payload.Length == 0)
            {
                return;
            }

            var json = new JsonReader(payload);
            var point = new JsonPoint();
            string? id = null;
            while (json.Next())
            {
                if (!point.Take(json) && json.Key == "id")
                {
                    id = json.IsNumber ? json.Raw : json.Text;
                }
            }

            if (json.Failed || id == null || !point.TryResolve(_node.Settings))
            {
                _node.CountDropped();
            }
            else if (_node.Owns(point.X, point.Y))
            {
                Claim(id, point.X, point.Y);
            }
        }

        private void Claim(string id, float x, float y)
        {
            JsonWriter claim = new JsonWriter().Text("id", id).Number("x", x).Number("y", y);
            _node.Session.Publish("claim", claim.Flag("certified", _node.IsCertified).ToBytes(), retain: false);
            _handler?.Invoke(id, x, y);
        }
    }
}
