namespace Hqvp.Protocol
{
    /// <summary>The names in the topic tree. Those from the status on follow <c>node/&lt;id&gt;/</c>.</summary>
    internal static class Topics
    {
        internal const string Settings = "settings";
        internal const string Plan = "plan/";
        internal const string PlanRoom = Plan + "room/";
        internal const string PlanBlock = Plan + "block/";
        internal const string Nodes = "node/";

        internal const string Status = "status";
        internal const string Cell = "cell";
        internal const string Outline = "outline";
        internal const string Health = "health";
        internal const string Set = "set";
        internal const string Answer = "answer";
        internal const string At = "at";
        internal const string Least = "least";
        internal const string Part = "part";
        internal const string Total = "total";
        internal const string Sync = "sync";

        /// <summary>With a room's id and a slash, it stands before the topics that concern that room alone.</summary>
        internal const string Room = "room/";

        // These two stand below older names, since any other name may be in use by somebody's add-on.
        internal const string SwarmTotal = Total + "/all";
        internal const string Ask = Sync + "/ask/";

        internal const string AnyNode = Nodes + "+/";
        internal const string AnyTile = At + "/#";

        internal static string Root(string swarm) => "hqvp/v1/" + swarm + "/";

        internal static string Of(string id, string leaf) => string.Concat(Nodes, id, "/", leaf);

        /// <summary>The id in a node's topic below the root.</summary>
        internal static string SenderOf(string topic) =>
            topic.Substring(Nodes.Length, topic.IndexOf('/', Nodes.Length) - Nodes.Length);

        /// <summary>Whether the node itself publishes on this topic of its own, so that an add-on must not.</summary>
        internal static bool IsReserved(string[] levels, int from)
        {
            string first = levels[from];
            return first == Status || first == Cell || first == Outline || first == Health || first == At
                || first == Least || first == Total || (levels.Length > from + 1 && (first == Part || first == Sync));
        }
    }
}
