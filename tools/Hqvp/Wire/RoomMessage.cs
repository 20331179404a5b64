using System.Text;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Cli.Wire;

/// <summary>A room as the nodes are told of it. Positions are in the local frame.</summary>
/// <param name="Id">The room in topics.</param>
/// <param name="Name">What the user calls it.</param>
/// <param name="Corners">The convex polygon, which holds the floor if there is one.</param>
/// <param name="Floor">Null where the room is the whole polygon.</param>
internal sealed record RoomMessage(string Id, string Name, float[] Corners, Floor? Floor)
{
    /// <summary>Null if a node would refuse the payload.</summary>
    public static RoomMessage? Decode(byte[] payload)
    {
        try
        {
            if (RoomCodec.Decode(payload) is not { } room)
            {
                return null;
            }

            SettingsCodec shape = room.ReadShape(null);
            var message = new RoomMessage(room.Id, room.Name, shape.Corners, shape.Floor);
            _ = message.ToWorkspace(null);
            return message;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    public byte[] Encode(int planHash, int number) => RoomCodec.Encode(
        planHash, number, Id, Encoding.UTF8.GetBytes(Name), new SettingsCodec(Corners) { Floor = Floor }.Encode());

    public Workspace ToWorkspace(Density? density) => new(Corners, Floor, density);
}
