using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Cli.Wire;

/// <summary>The swarm's settings as a tool handles them. Positions are in the local frame.</summary>
/// <param name="Corners">The convex polygon, which holds the floor if there is one.</param>
internal sealed record SettingsMessage(float[] Corners)
{
    public Floor? Floor { get; init; }

    public Density? Density { get; init; }

    public ReferenceAgent? Reference { get; init; }

    public Goal Goal { get; init; }

    public float StepSize { get; init; }

    public float Radius { get; init; }

    /// <summary>0 leaves the choice to the nodes.</summary>
    public int HeartbeatMillis { get; init; }

    /// <summary>Where the local frame's origin lies in the user's coordinates.</summary>
    public double OriginX { get; init; }

    public double OriginY { get; init; }

    /// <summary>Whether the origin is a longitude and a latitude.</summary>
    public bool InDegrees { get; init; }

    /// <summary>Whether cells end at their agents' ranges. There is then no <see cref="Reference"/>.</summary>
    public bool HasRanges { get; init; }

    /// <summary>Null if there are no rooms. With rooms there is no <see cref="Floor"/>: each has its own.</summary>
    public RoomPlan? Plan { get; init; }

    /// <summary>The plan's rooms, which travel in messages of their own. None until all of those have come.</summary>
    public IReadOnlyList<RoomMessage> Rooms { get; init; } = [];

    /// <summary>Null if a node would refuse the payload.</summary>
    public static SettingsMessage? Decode(byte[] payload)
    {
        try
        {
            _ = new SwarmSettings(payload);
        }
        catch (ArgumentException)
        {
            return null;
        }

        SettingsCodec codec = SettingsCodec.Decode(payload);
        var message = new SettingsMessage(codec.Corners)
        {
            Floor = codec.Floor,
            Density = codec.Density,
            Reference = codec.Reference,
            Goal = codec.Goal,
            StepSize = codec.StepSize,
            Radius = codec.Radius,
            HeartbeatMillis = codec.HeartbeatMillis,
            OriginX = BitConverter.ToDouble(codec.Origin, 0),
            OriginY = BitConverter.ToDouble(codec.Origin, sizeof(double)),
            InDegrees = codec.InDegrees,
            HasRanges = codec.HasRanges,
            Plan = codec.Plan,
        };
        return double.IsFinite(message.OriginX) && double.IsFinite(message.OriginY) ? message : null;
    }

    public byte[] Encode() => new SettingsCodec(Corners)
    {
        Floor = Floor,
        Density = Density,
        Reference = Reference,
        Goal = Goal,
        StepSize = StepSize,
        Radius = Radius,
        HeartbeatMillis = HeartbeatMillis,
        Origin = [.. BitConverter.GetBytes(OriginX), .. BitConverter.GetBytes(OriginY)],
        InDegrees = InDegrees,
        HasRanges = HasRanges,
        Plan = Plan,
    }.Encode();

    /// <exception cref="ArgumentException">A node would refuse these settings.</exception>
    public SwarmSettings ToSettings() => new(Encode());
}
