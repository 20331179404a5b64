using System;
using System.Collections;
using Hqvp.Geometry;
using Hqvp.Nodes;

namespace Hqvp.Sensing
{
    /// <summary>Told of a neighbour, on the node's thread and under its lock.</summary>
    public delegate void NeighborHandler(Neighbor neighbor);

    /// <summary>
    /// The neighbours of the node's last certified cell, so that a passing state raises no event. The reference agent
    /// is not among them. Outside a handler or an add-on, read the list inside <c>lock (node)</c>.
    /// </summary>
    public sealed class Neighborhood : IAddOn
    {
        private Neighbor[] _neighbors = new Neighbor[0];

        // Those that have come or gone, of which the handlers have not been told yet.
        private ArrayList? _news;
        private int _cellVersion = -1;

        /// <summary>Attaches to a node.</summary>
        public Neighborhood(Node node)
        {
            Node = node ?? throw new ArgumentNullException(nameof(node));
            node.Attach(this, null);
        }

        /// <summary>Raised for a new neighbour, once the list holds it.</summary>
        public event NeighborHandler? Came;

        /// <summary>Raised for a node that has died or no longer shares an edge, once the list is without it.</summary>
        public event NeighborHandler? Went;

        /// <summary>How many neighbours there are.</summary>
        public int Count => _neighbors.Length;

        internal Node Node { get; }

        /// <summary>A neighbour, from 0 to <see cref="Count"/> less one.</summary>
        public Neighbor this[int index] => _neighbors[index];

        /// <summary>The neighbour with this id, or null.</summary>
        public Neighbor? Find(string id)
        {
            foreach (Neighbor neighbor in _neighbors)
            {
                if (neighbor.Id == id)
                {
                    return neighbor;
                }
            }

            return null;
        }

        /// <inheritdoc/>
        public void Receive(string topic, byte[] payload)
        {
        }

        /// <inheritdoc/>
        public void Tick(int now)
        {
            // If a handler throws, the rest of the news is told on the next tick, before the list changes again.
            Tell();
            if (_cellVersion != Node.CellVersion && Node.IsCertified)
            {
                _cellVersion = Node.CellVersion;
                Follow(Node.Cell);
                Tell();
            }

            Node.Sleep(this, int.MaxValue);
        }

        private void Follow(Cell cell)
        {
            var present = new ArrayList();
            var news = new ArrayList();
            AgentTable agents = Node.Agents.Rows;
            for (int i = 0; i < cell.NeighborCount; i++)
            {
                string id = cell.GetNeighbor(i);
                int at = id == Ids.Reference ? -1 : agents.IndexOf(id) * AgentTable.Stride;
                if (at >= 0)
                {
                    Neighbor? neighbor = Find(id);
                    if (neighbor == null)
                    {
                        news.Add(neighbor = new Neighbor(id));
                    }

                    neighbor.Place(agents.Values[at], agents.Values[at + 1], cell.GetSharedLength(i));
                    present.Add(neighbor);
                }
            }

            foreach (Neighbor old in _neighbors)
            {
                if (!present.Contains(old))
                {
                    news.Insert(0, old);
                }
            }

            _neighbors = new Neighbor[present.Count];
            for (int i = 0; i < _neighbors.Length; i++)
            {
                _neighbors[i] = (Neighbor)present[i]!;
            }

            _news = news;
        }

        private void Tell()
        {
            while (_news != null && _news.Count > 0)
            {
                var neighbor = (Neighbor)_news[0]!;
                _news.RemoveAt(0);
                (Find(neighbor.Id) == null ? Went : Came)?.Invoke(neighbor);
            }

            _news = null;
        }
    }
}
