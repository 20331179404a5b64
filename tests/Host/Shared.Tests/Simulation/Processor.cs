extern alias Released;

using System.Runtime.CompilerServices;
using System.Text;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Metering;

namespace Hqvp.Tests.Simulation;

/// <summary>A board's interpreter: whatever it runs takes virtual time, by the IL that is executed.</summary>
internal sealed class Processor(SimulatedSwarm swarm) : IClock
{
    /// <summary>IL instructions a second. A desktop takes no time.</summary>
    public const int Desktop = 0, Esp32S3 = 300_000, Esp32C3 = 100_000;

    private double _busyUntil;
    private long? _runningSince;

    // As on a board, static initialisers run at the start. Else a seed's run would depend on what had run before it.
    static Processor()
    {
        Type[] types = [.. typeof(Node).Assembly.GetTypes(), .. typeof(Released::Hqvp.Nodes.Node).Assembly.GetTypes()];
        Array.ForEach(types, type => RuntimeHelpers.RunClassConstructor(type.TypeHandle));
        Bytes.NativeEncoder = EncodeNatively;
    }

    public int Speed { get; set; }

    /// <summary>All that it has executed and allocated, unless it is a desktop.</summary>
    public Cost Spent { get; private set; }

    /// <summary>Set this to have what it spends filed by method.</summary>
    public Profile? Profile { get; set; }

    /// <summary>How far the work in hand has taken it ahead of the swarm's time.</summary>
    public double MillisAhead => Math.Max(0, _busyUntil - swarm.Now)
        + (_runningSince is long since ? MillisFor(Meter.Total.Instructions - since) : 0);

    public int Milliseconds => unchecked(swarm.Milliseconds + (int)MillisAhead);

    public double MillisFor(long instructions) => instructions * 1000.0 / Speed;

    /// <summary>Does the work now, and is busy afterwards for as long as a board would have taken.</summary>
    public void Run(Action work)
    {
        if (Speed == Desktop || _runningSince is not null)
        {
            work();
            return;
        }

        _runningSince = Meter.Total.Instructions;
        Cost cost = Meter.Measure(work, Profile);
        _runningSince = null;
        _busyUntil = Math.Max(_busyUntil, swarm.Now) + MillisFor(cost.Instructions);
        Spent += cost;
    }

    /// <summary>Charges for code that the simulation does not execute.</summary>
    public void Charge(Cost cost, string name)
    {
        if (_runningSince is not null)
        {
            Meter.Charge(cost, name);
        }
        else if (Speed != Desktop)
        {
            Run(() => Meter.Charge(cost, name));
        }
    }

    /// <summary>A power cut ends the work in hand.</summary>
    public void Halt() => _busyUntil = 0;

    private static byte[] EncodeNatively(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        Meter.OnCreation(bytes, "(runtime: text encoded)");
        return bytes;
    }
}
