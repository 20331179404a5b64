using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Cli.Wire;

/// <summary>The swarm's settings as a tool writes them. Positions are in the local frame.</summary>
internal sealed record SettingsMessage(float[] Corners)
{
    public ReferenceAgent? Reference { get; init; }

    public Goal Goal { get; init; }

    public float StepSize { get; init; }

    /// <summary>0 leaves the choice to the nodes.</summary>
    public int HeartbeatMillis { get; init; }

    /// <summary>Where the local frame's origin lies in the user's coordinates. Nodes do not read it.</summary>
    public double OriginX { get; init; }

    public double OriginY { get; init; }

    /// <summary>Null if a node would refuse the payload.</summary>
    public static SettingsMessage? Decode(byte[] payload)
    {
        SwarmSettings settings;
        try
        {
            settings = new SwarmSettings(payload);
        }
        catch (ArgumentException)
        {
            return null;
        }

        var corners = new float[(payload.Length - SwarmSettings.CornersAt) / sizeof(float)];
        Buffer.BlockCopy(payload, SwarmSettings.CornersAt, corners, 0, corners.Length * sizeof(float));
        var message = new SettingsMessage(corners)
        {
            Reference = settings.Reference,
            Goal = settings.Goal,
            StepSize = settings.StepSize,
            HeartbeatMillis = BitConverter.ToInt32(payload, SwarmSettings.HeartbeatAt),
            OriginX = BitConverter.ToDouble(payload, SwarmSettings.OriginAt),
            OriginY = BitConverter.ToDouble(payload, SwarmSettings.OriginAt + sizeof(double)),
        };
        return double.IsFinite(message.OriginX) && double.IsFinite(message.OriginY) ? message : null;
    }

    public byte[] Encode()
    {
        var packet = new Packet(SwarmSettings.CornersAt + (Corners.Length * sizeof(float)));
        packet.Add([(byte)Goal, (byte)ReferenceFlags(), 0, 0]).Add(HeartbeatMillis).Add(StepSize);
        if (Reference is { } reference)
        {
            // Unused values are zero, so that equal settings are equal bytes.
            packet.Add(reference.AtMean ? 0 : reference.X).Add(reference.AtMean ? 0 : reference.Y)
                .Add(reference.HasLambda ? reference.Lambda : 0).Add(reference.HasGain ? reference.Gain : 0);
        }

        packet.Offset = SwarmSettings.OriginAt;
        return packet.Add(BitConverter.GetBytes(OriginX)).Add(BitConverter.GetBytes(OriginY))
            .Add(Corners, 0, Corners.Length).Payload;
    }

    /// <exception cref="ArgumentException">A node would refuse these settings.</exception>
    public SwarmSettings ToSettings() => new(Encode());

    private int ReferenceFlags() => Reference is null
        ? 0
        : SwarmSettings.HasReference
            | (Reference.AtMean ? SwarmSettings.AtMean : 0)
            | (Reference.HasLambda ? SwarmSettings.HasLambda : 0)
            | (Reference.HasGain ? SwarmSettings.HasGain : 0);
}
