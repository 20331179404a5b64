using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using Hqvp.Nodes;

namespace Hqvp.Cli.Provisioning;

/// <summary>
/// Starts a node for every agent and lets the swarm settle in virtual time. Whether a board's tables and buffers
/// suffice depends on what it must listen to, which only the node itself can tell.
/// </summary>
internal sealed class Rehearsal : IClock
{
    private const int TickMillis = 50;
    private const int PatienceMillis = 60000;

    private readonly TopicTree<Link> _subscribers = new();
    private readonly TopicTree<(string Topic, byte[] Payload)> _retained = new();
    private readonly Queue<(Link To, string Topic, byte[] Payload, bool IsRetained)> _inFlight = new();

    public int Milliseconds { get; private set; }

    /// <summary>The nodes that do not reach a certified cell, with the state that each is left in.</summary>
    public static List<(string Id, NodeState State)> FindMisfits(
        Scenario site, SettingsMessage settings, CancellationToken cancellation)
    {
        Rehearsal swarm = new();
        List<Node> nodes = [.. site.Agents.Select(agent => new Link(swarm, agent, site, settings).Node)];
        nodes.ForEach(node => node.Connected());
        while (swarm.Milliseconds < PatienceMillis
            && (swarm._inFlight.Count > 0 || !nodes.TrueForAll(node => node.IsCertified)))
        {
            cancellation.ThrowIfCancellationRequested();
            while (swarm._inFlight.TryDequeue(out var message))
            {
                message.To.Node.Receive(message.Topic, message.Payload, message.IsRetained);
            }

            swarm.Milliseconds += TickMillis;
            nodes.ForEach(node => node.Tick());
        }

        return [.. nodes.Where(node => !node.IsCertified).Select(node => (node.Id, node.State))];
    }

    private sealed class Link : ITransport
    {
        private readonly Rehearsal _swarm;

        public Link(Rehearsal swarm, Agent agent, Scenario site, SettingsMessage settings)
        {
            _swarm = swarm;
            (float x, float y) = settings.Frame().ToLocal(agent.Position);
            Node = new("rehearsal", agent.Id, x, y, agent.ToMetric(), settings.ForNodeOf(agent, site), 1, this, swarm);
            Node.SetRoom(site.PinnedRoomOf(agent));
        }

        public Node Node { get; }

        public void Publish(string topic, byte[] payload, bool retain)
        {
            if (retain)
            {
                _swarm._retained.Replace(topic, payload.Length == 0 ? [] : [(topic, payload)]);
            }

            HashSet<Link> subscribers = [];
            _swarm._subscribers.FindByTopic(topic.Split('/'), subscribers);
            foreach (Link subscriber in subscribers)
            {
                _swarm._inFlight.Enqueue((subscriber, topic, payload, IsRetained: false));
            }
        }

        public void Subscribe(string[] filters)
        {
            foreach (string filter in filters)
            {
                _swarm._subscribers.Edit(filter, all => all.Add(this));
                List<(string, byte[])> kept = [];
                _swarm._retained.FindByFilter(filter.Split('/'), kept);
                foreach ((string topic, byte[] payload) in kept)
                {
                    _swarm._inFlight.Enqueue((this, topic, payload, IsRetained: true));
                }
            }
        }

        public void Unsubscribe(string filter) => _swarm._subscribers.Edit(filter, all => all.Remove(this));
    }
}
