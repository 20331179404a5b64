extern alias Released;

using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Old = Released::Hqvp2;

namespace Hqvp.Tests.Simulation;

/// <summary>A node of release 0.2.0.</summary>
internal sealed class SecondReleaseNode : IHostedNode
{
    private readonly Old.Nodes.Node _node;

    private SecondReleaseNode(Old.Nodes.Node node) => _node = node;

    public object Instance => _node;

    public (string Topic, string Text) Will => (_node.StatusTopic, _node.Will);

    public byte[]? Saved => _node.Saved;

    public AgentValues Values =>
        new(_node.X, _node.Y, _node.Metric.Xx, _node.Metric.Xy, _node.Metric.Yy, _node.Metric.Gain);

    public (float X, float Y, float Gain) Pose => (_node.X, _node.Y, _node.Metric.Gain);

    public NodeState State => (NodeState)_node.State;

    public (float Area, float CentroidX, float CentroidY) Cell =>
        (_node.Cell.Area, _node.Cell.CentroidX, _node.Cell.CentroidY);

    public int SettingsDigest => _node.Settings.Digest;

    public int Faults => _node.Faults;

    public int Dropped => _node.Dropped;

    public int MillisUntilDue => _node.MillisUntilDue;

    public static IHostedNode Make(
        string id, float x, float y, Metric metric, byte[] settings, int bootId, ITransport transport, IClock clock)
    {
        var host = new Host(transport, clock);
        return new SecondReleaseNode(
            new(SimulatedSwarm.Name, id, x, y, Convert(metric), new(settings), bootId, host, host));
    }

    public bool Restore(byte[] saved) => _node.Restore(saved);

    public void AttachGoals(Action<float, float> drive)
    {
        _ = new Old.Goals.Balance(_node);
        _ = new Old.Goals.Cover(_node, drive.Invoke, new(_node));
        _ = new Old.Goals.EventOwner(_node, (_, _, _) => { });
    }

    /// <summary>Gives the node a reading that never ages out.</summary>
    public void Report(string name, float value) =>
        new Old.Sensing.Readings(_node) { LifetimeMillis = int.MaxValue }.Report(new Old.Sensing.Reading(name, value));

    public void Connected() => _node.Connected();

    public void Disconnected() => _node.Disconnected();

    public void Receive(string topic, byte[] payload, bool retained) => _node.Receive(topic, payload, retained);

    public void Missed(int count) => _node.Missed(count);

    public void Tick() => _node.Tick();

    public void SetPosition(float x, float y) => _node.SetPosition(x, y);

    public void SetMetric(Metric metric) => _node.SetMetric(Convert(metric));

    private static Old.Geometry.Metric Convert(Metric metric) => new(metric.Xx, metric.Xy, metric.Yy, metric.Gain);

    private sealed class Host(ITransport transport, IClock clock) : Old.Nodes.ITransport, Old.Nodes.IClock
    {
        public int Milliseconds => clock.Milliseconds;

        public void Publish(string topic, byte[] payload, bool retain) => transport.Publish(topic, payload, retain);

        public void Subscribe(string[] filters) => transport.Subscribe(filters);

        public void Unsubscribe(string filter) => transport.Unsubscribe(filter);
    }
}
