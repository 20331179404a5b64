using System;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>Given a message and its sender's id, under the node's lock.</summary>
    public delegate void MessageHandler(string senderId, byte[] payload);

    /// <summary>
    /// Small messages among neighbours. The broker hands each one to its addressee alone. A message arrives once or
    /// not at all, and is not kept for a node that is offline.
    /// </summary>
    public sealed class NeighborChannel : IAddOn
    {
        /// <summary>The most bytes in a message.</summary>
        public const int MaxBytes = 256;

        private readonly Neighborhood _neighborhood;
        private readonly Node _node;
        private readonly string _name;
        private readonly MessageHandler _received;

        /// <summary>Attaches to the neighbourhood's node.</summary>
        /// <param name="neighborhood">Those who can be sent to.</param>
        /// <param name="name">Keeps one use apart from another: 1 to 32 ASCII letters, digits, - and _.</param>
        /// <param name="received">
        /// Called with each message. The sender may have noticed a new edge first, and so not be in the list yet.
        /// </param>
        public NeighborChannel(Neighborhood neighborhood, string name, MessageHandler received)
        {
            Reading.CheckName(name);
            _neighborhood = neighborhood ?? throw new ArgumentNullException(nameof(neighborhood));
            _received = received ?? throw new ArgumentNullException(nameof(received));
            _node = neighborhood.Node;
            _name = name;
            _node.Attach(this, Topics.AnyNode + LeafTo(_node.Id));
        }

        /// <summary>Sends to one neighbour, from any thread. False if it is none, or the node is offline.</summary>
        /// <exception cref="ArgumentException">The payload is longer than <see cref="MaxBytes"/>.</exception>
        public bool Send(string neighborId, byte[] payload)
        {
            CheckSize(payload);
            lock (_node)
            {
                if (_neighborhood.Find(neighborId) == null || _node.State == NodeState.Offline)
                {
                    return false;
                }

                _node.Publish(LeafTo(neighborId), payload);
                return true;
            }
        }

        /// <summary>Sends a copy to each neighbour, from any thread, and returns how many went.</summary>
        /// <exception cref="ArgumentException">The payload is longer than <see cref="MaxBytes"/>.</exception>
        public int SendToAll(byte[] payload)
        {
            CheckSize(payload);
            int sent = 0;
            lock (_node)
            {
                for (int i = 0; i < _neighborhood.Count; i++)
                {
                    sent += Send(_neighborhood[i].Id, payload) ? 1 : 0;
                }
            }

            return sent;
        }

        /// <inheritdoc/>
        public void Receive(string topic, byte[] payload)
        {
            // A retained message would come again at every connection.
            if (payload.Length > MaxBytes || _node.IsRetained)
            {
                _node.CountDropped();
            }
            else
            {
                _received(Topics.SenderOf(topic), payload);
            }
        }

        /// <inheritdoc/>
        public void Tick(int now) => _node.Sleep(this, int.MaxValue);

        private static void CheckSize(byte[] payload)
        {
            if (payload == null || payload.Length > MaxBytes)
            {
                throw new ArgumentException("a message has 0 to 256 bytes");
            }
        }

        private string LeafTo(string id) => "to/" + id + "/" + _name;
    }
}
