namespace Hqvp.Cli.Scenarios;

/// <summary>A column that merely has the title room may mean other rooms, or the scenario may have none.</summary>
internal static class RoomColumn
{
    /// <summary>The draft without the guessed rooms that it does not draw.</summary>
    public static Draft WithKnownRooms(this Draft draft)
    {
        HashSet<string?> known = new(draft.Rooms.Select(room => room.Name), StringComparer.OrdinalIgnoreCase) { null };
        known.UnionWith(draft.Rooms.Count > 0 ? [Room.Rest] : []);
        string[] unknown = [.. draft.Agents.Select(agent => agent.Room).Except(known, known.Comparer).OfType<string>()];
        if (!draft.RoomsAreGuessed || unknown.Length == 0)
        {
            return draft;
        }

        string warning = draft.Rooms.Count == 0
            ? "the column of rooms is not used, since no rooms are drawn; give --rooms"
            : $"no room is called {Quote.List(unknown.Select(Quote.Of))}, so those agents are in the room where " +
                "they stand";
        return draft.Warn(warning) with
        {
            Agents = [.. draft.Agents.Select(agent => known.Contains(agent.Room) ? agent : agent with { Room = null })],
        };
    }
}
