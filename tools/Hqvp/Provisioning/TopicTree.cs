namespace Hqvp.Cli.Provisioning;

/// <summary>A broker's routing without its network: subscriptions and retained messages, level by level.</summary>
internal sealed class TopicTree<TSubscriber>
{
    private readonly Dictionary<string, TopicTree<TSubscriber>> _children = [];

    /// <summary>Who subscribed with the filter that ends here.</summary>
    public HashSet<TSubscriber> Subscribers { get; } = [];

    public (string Topic, byte[] Payload)? Retained { get; set; }

    /// <summary>The branch of a topic or a filter, made if need be.</summary>
    public TopicTree<TSubscriber> this[string path] => path.Split('/').Aggregate(
        this, (tree, level) => tree._children.GetValueOrDefault(level) ?? (tree._children[level] = new()));

    public IEnumerable<TSubscriber> FindSubscribers(ArraySegment<string> topic) =>
        Child("#").SelectMany(rest => rest.Subscribers).Concat(topic.Count == 0
            ? Subscribers
            : Child(topic[0]).Concat(Child("+")).SelectMany(child => child.FindSubscribers(topic[1..])));

    public IEnumerable<(string Topic, byte[] Payload)> FindRetained(ArraySegment<string> filter) => filter switch
    {
        [] => Retained is { } message ? [message] : [],
        ["#"] => FindRetained(filter[1..]).Concat(_children.Values.SelectMany(child => child.FindRetained(filter))),
        _ => (filter[0] == "+" ? _children.Values : Child(filter[0]))
            .SelectMany(child => child.FindRetained(filter[1..])),
    };

    private IEnumerable<TopicTree<TSubscriber>> Child(string level) =>
        _children.TryGetValue(level, out TopicTree<TSubscriber>? child) ? [child] : [];
}
