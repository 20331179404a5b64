using System.Runtime.InteropServices;
using Hqvp.Geometry;
using Hqvp.Goals;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Sensing;
using MQTTnet;
using OwnProgram;

using MqttHost host = new(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", 18830));

// The node uses this floor only until the broker has sent it the swarm's.
SwarmSettings fallback = new(new Workspace([0, 0, 4, 0, 4, 3, 0, 3]));
Metric round = new(xx: 1, xy: 0, yy: 1, gain: 0);
Node node = new("default", "desk", x: 3.5f, y: 2.5f, round, fallback, bootId: Random.Shared.Next(), host, host);
node.SetSpeed(int.MaxValue);

// Add-ons are optional. With these, the node has a reading, and takes part in both goals without moving.
Readings readings = new(node);
readings.Report(lifetimeMillis: int.MaxValue, new Reading("temperature", 21.5f, "°C"));
_ = new Balance(node);
_ = new Cover(node);

node.Changed += _ =>
{
    if (node.IsCertified)
    {
        Console.WriteLine($"My cell has an area of {node.Cell.Area:F2} and {node.Cell.NeighborCount} neighbours.");
    }
};

using CancellationTokenSource stop = new();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
await host.RunAsync(node, stop.Token);

void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    stop.Cancel();
}
