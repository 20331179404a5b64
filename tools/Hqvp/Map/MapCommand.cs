using System.Text.Json.Serialization;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>What the page can ask of the swarm.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "do")]
[JsonDerivedType(typeof(SetNode), "set")]
[JsonDerivedType(typeof(SetPower), "power")]
[JsonDerivedType(typeof(SetGoal), "goal")]
[JsonDerivedType(typeof(DropEvent), "event")]
[JsonDerivedType(typeof(AddNode), "add")]
[JsonDerivedType(typeof(RemoveNode), "remove")]
[JsonDerivedType(typeof(RestoreNode), "restore")]
[JsonDerivedType(typeof(Reset), "reset")]
[JsonDerivedType(typeof(SetDensity), "density")]
[JsonDerivedType(typeof(Play), "play")]
internal abstract record MapCommand
{
    public const string Usage =
        "A command is a JSON object whose \"do\" is set, power, goal, event, add, remove, restore, reset, density or "
        + "play.";

    /// <summary>The answer that says no more than that all went well.</summary>
    public static readonly object Done = new();

    /// <summary>Returns the answer's body.</summary>
    public abstract Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel);

    private static string? WarningAbout(string id, PointView? at, ILiveSwarm swarm) =>
        at is not null && NodeView.IsOffFloor(at.ToPoint(), swarm.Snapshot.Settings)
            ? $"{id} is now off the floor. Undo takes that back."
            : null;

    internal sealed record SetNode(
        string Node,
        PointView? At = null,
        MatrixView? P = null,
        double? Mu = null,
        double? Share = null,
        string? Room = null) : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            Matrix? p = P is null ? null : new(P.Xx, P.Xy, P.Yy);
            string? room = Room is null or "" ? Room
                : swarm.Snapshot.Settings?.Site.FindRoom(Room)?.Id
                    ?? throw new BadInputException($"There is no room {Quote.Of(Room)}.");
            NodeChange change = new() { X = At?.X, Y = At?.Y, P = p, Mu = Mu, Share = Share, Room = room };
            LayoutRules.RequireOpens(swarm.Snapshot, Node, change);
            double? previousMu = Mu is null ? null : swarm.ConfiguredGainOf(Node);
            await swarm.SetNodeAsync(Node, change, cancel);
            return new { previousMu, Warning = WarningAbout(Node, At, swarm) };
        }
    }

    internal sealed record SetPower(string Node, bool On) : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            await swarm.SetPowerAsync(Node, On, cancel);
            return Done;
        }
    }

    internal sealed record SetGoal(string Goal) : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            await swarm.SetGoalAsync(Goal, cancel);
            return Done;
        }
    }

    internal sealed record DropEvent(PointView At) : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel) =>
            new { Id = await swarm.PublishEventAsync(At.X, At.Y, cancel) };
    }

    internal sealed record AddNode(PointView At) : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            string id = await swarm.AddNodeAsync(At.ToPoint(), cancel);
            return new { id, Warning = WarningAbout(id, At, swarm) };
        }
    }

    internal sealed record RemoveNode(string Node) : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            await swarm.RemoveNodeAsync(Node, cancel);
            return Done;
        }
    }

    internal sealed record RestoreNode(string Node) : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            await swarm.RestoreNodeAsync(Node, cancel);
            return Done;
        }
    }

    internal sealed record Reset : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            await swarm.ResetAsync(cancel);
            return Done;
        }
    }

    internal sealed record SetDensity(IReadOnlyList<PeakView?> Peaks, double Base = 1) : MapCommand
    {
        public override async Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            DensityMap density = new DensityMap(
                Base,
                [.. Peaks.Select(peak => peak?.ToPeak() ?? throw new BadInputException("A peak cannot be null."))])
                .Checked();
            await swarm.SetDensityAsync(density is { Base: 1, Peaks: [] } ? null : density, cancel);
            return Done;
        }
    }

    internal sealed record Play(bool? Playing = null, double? Seconds = null, double? Speed = null) : MapCommand
    {
        public override Task<object> RunAsync(ILiveSwarm swarm, CancellationToken cancel)
        {
            IPlayback playback =
                swarm as IPlayback ?? throw new BadInputException("This swarm is live, not a recording.");
            playback.Control(Playing, Seconds, Speed);
            return Task.FromResult(Done);
        }
    }
}
