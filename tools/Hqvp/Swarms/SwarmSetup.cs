using Hqvp.Cli.Scenarios;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>The swarm's settings. The goal is "none", "cover" or "balance".</summary>
internal sealed record SwarmSetup(IReadOnlyList<Point> Workspace, Reference? Reference, string Goal, LocalFrame Frame)
{
    /// <summary>The place as a scenario with no agents.</summary>
    public Scenario Site { get; init; } = new(Workspace, Reference, []);

    /// <summary>The robots' radius; 0 if they have none.</summary>
    public double Radius { get; init; }

    /// <summary>Whether cells end at their agents' ranges.</summary>
    public bool HasRanges => Decoded?.HasRanges == true;

    /// <summary>What a node that uses these settings, and is in no room, has in its record and its outline.</summary>
    public int? Digest => Decoded?.Digest;

    /// <summary>The settings as a node reads them.</summary>
    internal SwarmSettings? Decoded { get; init; }

    /// <summary>The same for a node in each room.</summary>
    internal IReadOnlyList<(Room Room, SwarmSettings Settings)> InRooms { get; init; } = [];

    /// <summary>Whether a node with this digest uses these settings, in whichever room.</summary>
    public bool Matches(int? digest) => digest == Digest || RoomWith(digest) is not null;

    /// <summary>The room whose nodes have this digest, if any.</summary>
    public Room? RoomWith(int? digest) => InRooms.FirstOrDefault(room => room.Settings.Digest == digest).Room;

    /// <summary>The settings as a node in a room, or in none, reads them.</summary>
    internal SwarmSettings? DecodedIn(Room? room) =>
        InRooms.FirstOrDefault(each => ReferenceEquals(each.Room, room)).Settings ?? Decoded;

    /// <summary>The settings of each room, as if it were a swarm of its own.</summary>
    public IEnumerable<(Room Room, SwarmSetup Setup)> ByRoom() => InRooms.Select(each => (each.Room, this with
    {
        Workspace = each.Room.Workspace,
        Site = Site.In(each.Room),
        Decoded = each.Settings,
        InRooms = [],
    }));
}
