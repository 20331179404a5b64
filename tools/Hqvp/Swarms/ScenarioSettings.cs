using System.Globalization;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Cli.Swarms;

/// <summary>Between a scenario, in the file's coordinates, and what nodes are given, in floats.</summary>
internal static class ScenarioSettings
{
    /// <summary>The same bytes go to the broker and into every board's file.</summary>
    public static SettingsMessage For(Scenario scenario) => For(scenario, scenario.Frame);

    public static SettingsMessage For(Scenario site, LocalFrame frame)
    {
        RoomMessage[] rooms = [.. site.Rooms.Select(room =>
        {
            (float[] corners, Floor? floor) =
                ShapeOf($"The room {Quote.Of(room.Name)}", room.Workspace, room.Floor, frame);
            return new RoomMessage(room.Id, room.Name, corners, floor);
        })];
        (float[] corners, Floor? floor) = rooms.Length > 0
            ? (BoxOf(site.Workspace, frame), null)
            : ShapeOf("The floor", site.Workspace, site.Floor, frame);

        // Nodes hear only their own room, so they cannot work out the defaults of the whole swarm's reference agent.
        Reference? reference = rooms.Length > 0 ? site.PinnedReference() : site.Reference;
        return new SettingsMessage(corners)
        {
            Floor = floor,
            Rooms = rooms,
            HasRanges = site.HasRanges,
            Reference = reference?.ToNodes(frame),
            OriginX = frame.UserOrigin.X,
            OriginY = frame.UserOrigin.Y,
            InDegrees = frame.InDegrees,
        }.WithDensity(site.Density);
    }

    public static SettingsMessage WithDensity(this SettingsMessage settings, DensityMap? density)
    {
        if (density is not null)
        {
            SwarmRules.RequireInScale(density.Checked(), (settings with { Rooms = [] }).Checked().ToSetup().Site);
        }

        return Refusing(() => (settings with { Density = settings.Frame().ToLocal(density) }).WithRooms(settings.Rooms))
            .Checked();
    }

    public static SettingsMessage WithGoal(this SettingsMessage settings, Goal goal) =>
        goal == Goal.Balance && settings.HasRanges
            ? throw new BadInputException(
                "The goal balance does not go with ranges: a lower gain would carry a cell beyond its sensor's range.")
            : settings with { Goal = goal };

    /// <summary>The reference agent with the defaults that the scenario's agents give it.</summary>
    public static Reference? PinnedReference(this Scenario site) =>
        site.PlaceReference() is { } placed ? new(placed.Position, placed.Xx, placed.Mu) : site.Reference;

    public static SettingsMessage Checked(this SettingsMessage settings)
    {
        Refusing(settings.ToSettings);
        return settings;
    }

    /// <summary>Takes over what a scenario does not say: goal, step size, radius and heartbeat.</summary>
    public static SettingsMessage WithTuningOf(this SettingsMessage settings, SettingsMessage other) => settings with
    {
        Goal = other.Goal,
        StepSize = other.StepSize,
        Radius = other.Radius,
        HeartbeatMillis = other.HeartbeatMillis,
    };

    public static bool HasSiteOf(this SettingsMessage settings, SettingsMessage other) =>
        settings.WithTuningOf(other).Encode().SequenceEqual(other.Encode());

    public static ReferenceAgent ToNodes(this Reference reference, LocalFrame frame)
    {
        (float x, float y) = frame.ToLocal(reference.At ?? frame.Origin);
        return new ReferenceAgent(
            reference.At is null,
            x,
            y,
            reference.Lambda is not null,
            (float)(reference.Lambda ?? 0),
            reference.Mu is not null,
            (float)(reference.Mu ?? 0));
    }

    public static Metric ToMetric(this Agent agent) =>
        new((float)agent.Xx, (float)agent.Xy, (float)agent.Yy, (float)agent.Mu);

    /// <summary>Until a swarm has settings, the file's frame is taken to be the nodes'.</summary>
    public static LocalFrame Frame(this SettingsMessage? settings) => settings is null
        ? new(default(Point))
        : LocalFrame.FromUserOrigin(new(settings.OriginX, settings.OriginY), settings.InDegrees);

    public static SwarmSetup ToSetup(this SettingsMessage settings)
    {
        LocalFrame frame = settings.Frame();
        SwarmSettings read = settings.ToSettings();
        Point[] workspace = CornersOf(read.Workspace, frame);
        Reference? reference = settings.Reference is not { } given ? null : new(
            given.AtMean ? null : frame.AsWritten(given.X, given.Y),
            given.HasLambda ? AsWritten(given.Lambda) : null,
            given.HasGain ? AsWritten(given.Gain) : null);
        return new SwarmSetup(workspace, reference, NameOf(settings.Goal), frame)
        {
            Site = new(workspace, reference, [])
            {
                Floor = settings.Floor is null ? null : frame.ToFile(settings.Floor),
                Density = frame.ToFile(settings.Density),
                Plane = frame.Plane,
            },
            Radius = AsWritten(settings.Radius),
            Decoded = read,
        }.WithRoomsOf(settings);
    }

    public static Point[] CornersOf(Workspace workspace, LocalFrame frame) =>
        [.. workspace.Corners.Chunk(2).Select(xy => frame.AsWritten(xy[0], xy[1]))];

    public static Goal ParseGoal(string name) =>
        Enum.GetValues<Goal>().Cast<Goal?>().FirstOrDefault(goal => name == NameOf(goal))
        ?? throw new BadInputException($"The goal is none, cover or balance, not {Quote.Of(name)}.");

    /// <summary>The shortest decimal that gives this float: 0.1, where a cast gives 0.10000000149.</summary>
    public static double AsWritten(float value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static Point AsWritten(this LocalFrame frame, float x, float y)
    {
        Point point = frame.ToFile(AsWritten(x), AsWritten(y));
        return new Point(Decimals.Significant(point.X, 15), Decimals.Significant(point.Y, 15));
    }

    private static (float[] Corners, Floor? Floor) ShapeOf(
        string what, IReadOnlyList<Point> workspace, FloorPlan? floor, LocalFrame frame)
    {
        IReadOnlyList<IReadOnlyList<Point>> rings = floor?.Rings ?? [workspace];
        int corners = rings.Sum(ring => ring.Count);
        if (corners > Floor.MaxCorners)
        {
            throw new BadInputException(
                $"{what} has {corners} corners, and a node takes at most {Floor.MaxCorners}. Give --simplify.");
        }

        // A floor travels with its bounding box, since its hull may have too many corners.
        return floor is null && corners <= Workspace.MaxCorners
            ? (frame.ToLocal(workspace), null)
            : (BoxOf(workspace, frame), Refusing(() => new Floor(frame.ToLocal(rings))));
    }

    private static float[] BoxOf(IReadOnlyList<Point> corners, LocalFrame frame)
    {
        (Point min, Point max) = Polygon.Bounds(corners);
        return frame.ToLocal([min, new(max.X, min.Y), max, new(min.X, max.Y)]);
    }

    /// <summary>Makes a part of the settings, and refuses it as bad input if a node would.</summary>
    private static T Refusing<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (ArgumentException error)
        {
            throw new BadInputException($"Nodes cannot use these settings: {error.Message}");
        }
    }

    private static string NameOf(Goal? goal) => $"{goal}".ToLowerInvariant();
}
