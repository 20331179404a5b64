namespace Hqvp.Cli.Mqtt;

/// <summary>Values filed under topics or under filters, level by level, so that a search visits only matches.</summary>
internal sealed class TopicTree<T>(TopicTree<T>? parent = null, string name = "")
{
    private readonly TopicTree<T>? _parent = parent;
    private readonly string _name = name;
    private readonly Dictionary<string, TopicTree<T>> _children = [];
    private readonly HashSet<T> _values = [];

    /// <summary>Changes the values at one path, and drops the levels that are then unused.</summary>
    public void Edit(string path, Action<HashSet<T>> edit)
    {
        TopicTree<T> node = this;
        foreach (string level in path.Split('/'))
        {
            node = node._children.GetValueOrDefault(level) ?? (node._children[level] = new(node, level));
        }

        edit(node._values);
        for (; node is { _parent: { } above, _values.Count: 0, _children.Count: 0 }; node = above)
        {
            above._children.Remove(node._name);
        }
    }

    /// <summary>Puts these values in place of those at one path.</summary>
    public void Replace(string path, T[] values) => Edit(path, kept =>
    {
        kept.Clear();
        kept.UnionWith(values);
    });

    /// <summary>In a tree of filters, adds the values of those that match the topic.</summary>
    public void FindByTopic(ReadOnlySpan<string> topic, HashSet<T> found)
    {
        found.UnionWith(_children.GetValueOrDefault("#")?._values ?? []);
        if (topic.IsEmpty)
        {
            found.UnionWith(_values);
            return;
        }

        _children.GetValueOrDefault(topic[0])?.FindByTopic(topic[1..], found);
        _children.GetValueOrDefault("+")?.FindByTopic(topic[1..], found);
    }

    /// <summary>In a tree of topics, adds the values of those that the filter matches.</summary>
    public void FindByFilter(ReadOnlySpan<string> filter, List<T> found)
    {
        if (filter is [] or ["#"])
        {
            found.AddRange(_values);
        }

        if (filter is ["#"] or ["+", ..])
        {
            foreach (TopicTree<T> child in _children.Values)
            {
                child.FindByFilter(filter is ["#"] ? filter : filter[1..], found);
            }
        }
        else if (!filter.IsEmpty)
        {
            _children.GetValueOrDefault(filter[0])?.FindByFilter(filter[1..], found);
        }
    }
}
