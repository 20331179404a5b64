using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>The nodes as every open page sees them. A view stays the same object until its node changes.</summary>
internal sealed class NodeViews
{
    private readonly Lock _lock = new();
    private Dictionary<string, (NodeSnapshot Node, NodeView View)> _views = [];
    private Dictionary<Agent, NodeView> _missing = [];

    public IReadOnlyList<NodeView> Of(SwarmSnapshot swarm)
    {
        lock (_lock)
        {
            _views = swarm.Nodes.ToDictionary(node => node.Id, node => (node, View(node, swarm)));
            _missing = swarm.Missing.ToDictionary(
                agent => agent, agent => _missing.GetValueOrDefault(agent) ?? NodeView.OfMissing(agent));
            return [.. swarm.Nodes.Select(node => _views[node.Id].View), .. _missing.Values];
        }
    }

    private NodeView View(NodeSnapshot node, SwarmSnapshot swarm) =>
        _views.TryGetValue(node.Id, out var known) && ReferenceEquals(known.Node, node)
            ? known.View
            : NodeView.Of(node, swarm);
}
