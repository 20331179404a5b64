using System;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>An add-on's MQTT filter below the swarm's root.</summary>
    internal sealed class TopicFilter
    {
        internal readonly string Text;

        private readonly Shape _shape;

        /// <exception cref="ArgumentException">A broker would hang up on the filter.</exception>
        internal TopicFilter(string text)
        {
            string[] levels = text.Split('/');
            int wildcards = 0;
            bool isValid = text.Length > 0;
            for (int i = 0; i < levels.Length; i++)
            {
                string level = levels[i];
                bool isWildcard = level == "+" || (level == "#" && i == levels.Length - 1);
                isValid &= isWildcard || (level.IndexOf('+') < 0 && level.IndexOf('#') < 0);
                wildcards += isWildcard ? 1 : 0;
            }

            if (!isValid)
            {
                throw new ArgumentException("bad filter: + stands for a whole level, and # for the last");
            }

            Text = text;
            _shape = wildcards == 0 ? Shape.Exact
                : wildcards == 1 && levels.Length > 2 && levels[0] == "node" && levels[1] == "+" ? Shape.AnyNode
                : Shape.General;
        }

        private enum Shape
        {
            Exact,

            /// <summary>One topic of every node, as nearly all wildcards are.</summary>
            AnyNode,
            General,
        }

        /// <summary>The same add-on's next filter.</summary>
        internal TopicFilter? Next { get; set; }

        /// <summary>Whether it can match a message that the node has a use for itself.</summary>
        internal bool MayMatchProtocol()
        {
            // The level after a node's id and its room, or the last if there is none.
            string[] levels = Text.Split('/');
            int at = levels.Length > 3 && levels[2] + "/" == Topics.Room ? 4 : 2;
            return levels[at < levels.Length ? at : levels.Length - 1] is "+" or "#" or Topics.At or Topics.Least
                or Topics.Part or Topics.Total or Topics.Settings or Topics.Status or Topics.Set or Topics.Sync;
        }

        /// <summary>Whether it matches a topic below the root.</summary>
        internal bool Matches(string topic)
        {
            if (_shape == Shape.Exact)
            {
                return topic == Text;
            }

            // The length alone rules out most topics, and costs no memory.
            if (_shape == Shape.AnyNode)
            {
                const int IdAt = 5;
                int slash = topic.Length > IdAt ? topic.IndexOf('/', IdAt) : -1;
                if (slash < 0 || topic.Length - slash != Text.Length - (IdAt + 1))
                {
                    return false;
                }

                return topic == Topics.Nodes + topic.Substring(IdAt, slash - IdAt) + Text.Substring(IdAt + 1);
            }

            return Matches(Text.Split('/'), topic.Split('/'));
        }

        private static bool Matches(string[] wanted, string[] levels)
        {
            int i = 0;
            while (i < wanted.Length && i < levels.Length && (wanted[i] == levels[i] || wanted[i] == "+"))
            {
                i++;
            }

            // "#" also matches nothing at all.
            return i < wanted.Length ? wanted[i] == "#" : i == levels.Length;
        }
    }
}
