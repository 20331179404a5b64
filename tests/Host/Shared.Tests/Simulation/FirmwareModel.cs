using System.Reflection;
using Hqvp.Nodes;
using Hqvp.Tests.Metering;

namespace Hqvp.Tests.Simulation;

/// <summary>
/// What a board runs that the simulation does not execute: M2Mqtt, the socket, and a released firmware's loop. The
/// figures were measured with the whole firmware on the interpreter; docs/internals/performance.md has the method.
/// </summary>
/// <param name="Received">A short message on its way in, without its own bytes.</param>
/// <param name="Published">The same on its way out.</param>
/// <param name="Request">A SUBSCRIBE or UNSUBSCRIBE and its answer, without the filters.</param>
/// <param name="Filter">Each filter in one.</param>
/// <param name="HeapBytes">The live heap without the node: metadata, threads, settings and the connection.</param>
internal sealed record FirmwareModel(Cost Received, Cost Published, Cost Request, Cost Filter, int HeapBytes)
{
    /// <summary>From power-up to the connection, without the node and its add-ons.</summary>
    public static readonly Cost Starting = new(55_000, 25_000);

    public static readonly Cost Polling = new(20, 0), Reading = new(80, 0), Chores = new(250, 0);

    public static readonly Cost ReleasedTurn = new(100, 0), ReleasedSkipping = new(330, 100);

    public static FirmwareModel Released { get; } =
        new(new(1030, 732), new(900, 526), new(1700, 830), new(170, 145), 39_900);

    public static FirmwareModel Current { get; } =
        new(new(280, 400), new(350, 300), new(600, 300), new(100, 100), 25_000 + MetadataBytes());

    public Cost Receiving(string topic, byte[] payload) =>
        Received + new Cost(0, (5 * topic.Length) + (2 * payload.Length));

    public Cost Publishing(string topic, byte[] payload) =>
        Published + new Cost(0, (2 * topic.Length) + payload.Length);

    public Cost Requesting(int filters) => Request + new Cost(filters * Filter.Instructions, filters * Filter.Bytes);

    // The interpreter keeps tables for all code that it has loaded.
    private static int MetadataBytes()
    {
        const BindingFlags All = BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static
            | BindingFlags.Public | BindingFlags.NonPublic;
        return typeof(Node).Assembly.GetTypes().Sum(type =>
            8 + (3 * (type.GetMethods(All).Length + type.GetConstructors(All).Length))
            + type.GetFields(All).Sum(field => field.IsLiteral ? 0 : field.IsStatic ? 14 : 2));
    }
}
