using System;

namespace Hqvp.Nodes
{
    /// <summary>
    /// A list that holds no memory while it is empty and little to spare otherwise. On a board an ArrayList keeps
    /// twice what it ever needed, and takes sixty instructions to pass an item in a search.
    /// </summary>
    internal sealed class StringList
    {
        private const int Growth = 4;

        private string[]? _items;

        internal int Count { get; private set; }

        internal string this[int index] => _items![index];

        internal int IndexOf(string item)
        {
            string[]? items = _items;
            int index = Count - 1;
            while (index >= 0 && items![index] != item)
            {
                index--;
            }

            return index;
        }

        internal void Add(string item) => Insert(Count, item);

        internal void Insert(int index, string item)
        {
            if (_items == null || Count == _items.Length)
            {
                Resize(Count + Growth);
            }

            Array.Copy(_items!, index, _items!, index + 1, Count++ - index);
            _items![index] = item;
        }

        /// <summary>Removes the item once, and returns where it stood or -1.</summary>
        internal int Remove(string item)
        {
            int index = IndexOf(item);
            if (index >= 0)
            {
                RemoveRange(index, 1);
            }

            return index;
        }

        /// <summary>Removes the first items, and returns them in an array with room for more.</summary>
        internal string[] Take(int count, int room)
        {
            var taken = new string[count + room];
            Array.Copy(_items!, taken, count);
            RemoveRange(0, count);
            return taken;
        }

        internal void Clear()
        {
            _items = null;
            Count = 0;
        }

        private void RemoveRange(int index, int count)
        {
            Count -= count;
            Array.Copy(_items!, index + count, _items!, index, Count - index);
            Array.Clear(_items!, Count, count);
            if (Count == 0)
            {
                Clear();
            }
            else if (_items!.Length - Count > Growth)
            {
                Resize(Count);
            }
        }

        private void Resize(int capacity)
        {
            var items = new string[capacity];
            if (_items != null)
            {
                Array.Copy(_items, items, Count);
            }

            _items = items;
        }
    }
}
