using System.Reflection;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using Hqvp.Tests.Metering;

namespace Hqvp.Tests.Simulation;

/// <summary>
/// What a board runs round its node: M2Mqtt and the firmware's own loop, which the simulation does not execute. The
/// figures were measured with the whole firmware on the interpreter; docs/internals/testing.md has the method.
/// </summary>
/// <param name="ReceivingInstructions">A short message, from the socket to the node.</param>
/// <param name="WakingInstructions">One turn of the main loop, without the node's tick.</param>
/// <param name="RequestInstructions">A SUBSCRIBE or UNSUBSCRIBE and its answer, without the filters.</param>
/// <param name="FiltersPerUnsubscribe">How many filters in a row go in one packet.</param>
/// <param name="HeapBytes">The live heap without the node: metadata, threads, settings and the connection.</param>
internal sealed record FirmwareModel(
    int ReceivingInstructions,
    int WakingInstructions,
    int RequestInstructions,
    int FiltersPerUnsubscribe,
    int HeapBytes)
{
    public const int LongestSleepMillis = 200;

    /// <summary>How long a tick waits for a backlog of messages to be worked off.</summary>
    public const int LongestYieldMillis = 2000;

    /// <summary>When the socket has not been empty for this long, all that is in it is shed.</summary>
    public const int ShedAfterMillis = Backlog.ShedAfterMillis;

    /// <summary>From power-up to the connection, without the node and its add-ons.</summary>
    public static readonly Cost Starting = new(55_000, 25_000);

    public static readonly Cost Shedding = new(330, 100);

    public static FirmwareModel Released { get; } = new(1030, 100, 1700, 1, 39_900);

    public static FirmwareModel Current { get; } = new(1120, 90, 1150, 8, 30_100 + MetadataBytes());

    public static Cost Publishing(string topic, byte[] payload) => new(900, 526 + (2 * topic.Length) + payload.Length);

    public Cost Subscribing(int filters) => new(RequestInstructions + (205 * filters), 880 + (155 * filters));

    /// <param name="inRow">How many filters were given up just before this one.</param>
    public Cost Unsubscribing(int inRow) =>
        new Cost(130, 135) + (inRow % FiltersPerUnsubscribe == 0 ? new Cost(RequestInstructions, 780) : default);

    public Cost Receiving(string topic, byte[] payload) => new(
        ReceivingInstructions + (topic.Length + payload.Length > 125 ? 190 : 0),
        732 + (5 * topic.Length) + (2 * payload.Length));

    // The interpreter keeps tables for all code that it has loaded. The stock firmware leaves the sensing out.
    private static int MetadataBytes()
    {
        const BindingFlags All = BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static
            | BindingFlags.Public | BindingFlags.NonPublic;
        return typeof(Node).Assembly.GetTypes().Where(type => type.Namespace != "Hqvp.Sensing").Sum(type =>
            8 + (3 * (type.GetMethods(All).Length + type.GetConstructors(All).Length))
            + type.GetFields(All).Sum(field => field.IsLiteral ? 0 : field.IsStatic ? 14 : 2));
    }
}
