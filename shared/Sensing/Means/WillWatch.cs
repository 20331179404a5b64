using System.Collections;
using Hqvp.Geometry;
using Hqvp.Nodes;

namespace Hqvp.Sensing
{
    /// <summary>Told that the sender of this rank has died.</summary>
    internal delegate void RankHandler(int rank);

    /// <summary>
    /// Listens for the wills of senders that may have no neighbour to speak for them, such as a room's only node. That
    /// takes a filter each, so a board does without it and goes by their silence.
    /// </summary>
    internal sealed class WillWatch
    {
        private readonly Node _node;
        private readonly RankHandler _died;
        private readonly ArrayList _ids = new();
        private readonly ArrayList _ranks = new();

        internal WillWatch(Node node, RankHandler died)
        {
            _node = node;
            _died = died;
            node.Died += OnDied;
        }

        internal void Add(string id, int rank)
        {
            int index = _ids.IndexOf(id);
            if (index >= 0)
            {
                _ranks[index] = rank;
            }
            else if (id != _node.Id && Ids.IsValid(id))
            {
                _ids.Add(id);
                _ranks.Add(rank);
                _node.Watch(id);
            }
        }

        internal void Close()
        {
            _node.Died -= OnDied;
            for (int index = 0; index < _ids.Count; index++)
            {
                _node.Unwatch((string)_ids[index]!);
            }
        }

        private void OnDied(string id)
        {
            int index = _ids.IndexOf(id);
            if (index >= 0)
            {
                _died((int)_ranks[index]!);
                _node.Unwatch(id);
                _ids.RemoveAt(index);
                _ranks.RemoveAt(index);
            }
        }
    }
}
