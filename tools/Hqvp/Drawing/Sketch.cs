using System.Collections.Immutable;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Drawing;

internal enum ShapeKind
{
    Room,
    Obstacle,

    /// <summary>A part of a file's workspace.</summary>
    Floor,

    /// <summary>An obstacle of one room alone, such as the place of another room within it.</summary>
    Hole,
}

/// <param name="Name">That of the room to which it belongs. A room may have several parts.</param>
internal sealed record SiteShape(int Id, ShapeKind Kind, string? Name, IReadOnlyList<Point> Corners);

/// <summary>
/// A site as far as it has been drawn, which need not have a floor or a sensor yet. Each edit gives a new one, or
/// throws <see cref="BadInputException"/>.
/// </summary>
/// <param name="Content">Holds all but the walls and the rooms.</param>
internal sealed record Sketch(ImmutableList<SiteShape> Shapes, Scenario Content)
{
    // Enough for any site, and few enough to drop the noise of a multiplication.
    private const int Digits = 12;

    // Of the floor's diagonal.
    private const double ByTheWall = 0.03;

    public static Sketch Empty { get; } = new([], new([], null, []));

    /// <summary>The range of a new sensor; null for none.</summary>
    public double? Range { get; private init; }

    /// <summary>Whether the picture came before the shapes, so that they should grow with it.</summary>
    public bool IsTraced { get; private init; }

    /// <summary>The sensors that stand as the planner left them, and that the next plan replaces.</summary>
    private ImmutableHashSet<string> Planned { get; init; } = [];

    public static Sketch Of(Scenario file)
    {
        Walls walls = file.DrawnWalls ?? file.Walls;
        IEnumerable<SiteShape> shapes =
        [
            .. Each(walls.Outlines, ShapeKind.Floor),
            .. file.DrawnRooms.SelectMany(room => Each(room.Walls.Outlines, ShapeKind.Room, room.Name)),
            .. file.DrawnRooms.SelectMany(room => Each(room.Walls.Obstacles, ShapeKind.Hole, room.Name)),
            .. Each(walls.Obstacles, ShapeKind.Obstacle),
        ];
        return new([.. shapes.Select((shape, i) => shape with { Id = i + 1 })], file with { Warnings = [] })
        {
            Range = file.Agents.Select(agent => agent.Range?.Along).GroupBy(range => range)
                .MaxBy(same => same.Count())?.Key,
            IsTraced = file.Backdrop is not null,
        };

        static IEnumerable<SiteShape> Each(
            IEnumerable<IReadOnlyList<Point>> rings, ShapeKind kind, string? name = null) =>
            rings.Select(ring => new SiteShape(0, kind, name, ring));
    }

    /// <summary>Null while there is no floor.</summary>
    public Scenario? ToScenario()
    {
        DrawnRoom[] rooms = [..
            from name in Shapes.Where(shape => shape.Kind == ShapeKind.Room).Select(shape => shape.Name!).Distinct()
            select new DrawnRoom(name, new(Rings(ShapeKind.Room, name), Rings(ShapeKind.Hole, name)))];
        Walls walls = new(Rings(ShapeKind.Floor, null), Rings(ShapeKind.Obstacle, null));
        if (rooms.Length + walls.Outlines.Count == 0)
        {
            return null;
        }

        Scenario site = Content.WithRooms(walls, rooms);
        SwarmRules.RequireSolvable(site);
        return site with { Warnings = [.. site.Warnings, .. SwarmRules.Warnings(site)] };

        IReadOnlyList<Point>[] Rings(ShapeKind kind, string? name) =>
            [.. Shapes.Where(shape => shape.Kind == kind && shape.Name == name).Select(shape => shape.Corners)];
    }

    public Sketch WithNewShape(ShapeKind kind, IReadOnlyList<Point> corners)
    {
        string? name = kind switch
        {
            ShapeKind.Room => FirstFree("room ", Shapes.Select(shape => shape.Name)),
            ShapeKind.Hole => throw new BadInputException("a new shape is a room, an obstacle or a floor"),
            _ => null,
        };
        int id = Shapes.Select(shape => shape.Id).DefaultIfEmpty().Max() + 1;
        return this with { Shapes = Shapes.Add(new(id, kind, name, corners)) };
    }

    public Sketch WithCorners(int id, IReadOnlyList<Point> corners) =>
        this with { Shapes = Shapes.Replace(Shape(id), Shape(id) with { Corners = corners }) };

    public Sketch WithName(int id, string name)
    {
        string old = Shape(id).Name ?? throw new BadInputException("only a room has a name");
        if (name != old && Shapes.Any(shape => shape.Name == name))
        {
            throw new BadInputException($"there is a room {Quote.Of(name)} already");
        }

        Sketch renamed = WithPins(old, name);
        return renamed with { Shapes = [.. Shapes.Select(one => one.Name == old ? one with { Name = name } : one)] };
    }

    public Sketch WithoutShape(int id)
    {
        SiteShape gone = Shape(id);
        ImmutableList<SiteShape> left = Shapes.Remove(gone);
        return gone.Name is not { } name || left.Any(shape => shape.Kind == ShapeKind.Room && shape.Name == name)
            ? this with { Shapes = left }
            : WithPins(name, null) with { Shapes = left.RemoveAll(shape => shape.Name == name) };
    }

    public Sketch WithBackdrop(Backdrop? backdrop) => this with
    {
        Content = Content with { Backdrop = backdrop?.Checked() },
        IsTraced = Content.Backdrop is null ? Shapes.IsEmpty : IsTraced,
    };

    /// <summary>Grows the picture from its lower left corner. Ranges are true lengths already, and stay.</summary>
    /// <param name="everything">Whether all that is drawn grows with it.</param>
    public Sketch Scaled(double factor, bool everything)
    {
        Backdrop picture = Content.Backdrop ?? throw new BadInputException("there is no picture to scale");
        if (factor is not (> Limits.Resolution and < 1 / Limits.Resolution))
        {
            throw new BadInputException("that length is out of all proportion to the picture");
        }

        Sketch scaled = WithBackdrop(picture with { Max = Grown(picture.Max) });
        return !everything ? scaled : scaled with
        {
            Shapes = [.. Shapes.Select(shape => shape with { Corners = [.. shape.Corners.Select(Grown)] })],
            Content = scaled.Content with
            {
                Agents = [.. Content.Agents.Select(agent => agent.MovedTo(Grown(agent.Position)))],
                Reference = Content.Reference is { At: { } at } own ? own with { At = Grown(at) } : Content.Reference,
                Density = Content.Density is { } map ? map with { Peaks = [.. map.Peaks.Select(GrownPeak)] } : null,
            },
        };

        Point Grown(Point point)
        {
            (double x, double y) = picture.Min + (point - picture.Min) * factor;
            return new(Decimals.Significant(x, Digits), Decimals.Significant(y, Digits));
        }

        DensityPeak GrownPeak(DensityPeak peak) => peak.MovedTo(Grown(peak.Position)) with
        {
            Xx = peak.Xx * factor * factor,
            Xy = peak.Xy * factor * factor,
            Yy = peak.Yy * factor * factor,
        };
    }

    public Sketch WithDensity(DensityMap? density) => this with { Content = Content with { Density = density } };

    /// <summary>Gives the range to the sensors that have no other of their own. Null takes every range away.</summary>
    public Sketch WithRange(double? range)
    {
        Agent Changed(Agent agent) => range switch
        {
            null when agent.HasRange => agent with { Xx = 1, Xy = 0, Yy = 1, HasRange = false },
            { } round when agent.Range is not { } own || (own.IsRound && own.Along == Range) =>
                agent.WithRange(SensingRange.Round(round)),
            _ => agent,
        };

        // This checks the range where there is no sensor yet.
        _ = Changed(new("new", 0, 0));
        return WithAgents(Content.Agents.Select(Changed)) with { Range = range };
    }

    public Sketch WithNewSensor(Point at)
    {
        Agent added = new(FirstFree("s", Content.Agents.Select(agent => agent.Id)), at.X, at.Y);
        Agent? nearest = Content.Agents.MinBy(agent => (agent.Position - at).Length);
        added = Range is { } range
            ? added.WithRange(SensingRange.Round(range))
            : nearest?.Sibling(added.Id, at) ?? added;
        return WithAgents([.. Content.Agents, added]);
    }

    /// <param name="change">Gives null to remove the sensor.</param>
    public Sketch WithSensor(string id, Func<Agent, Agent?> change)
    {
        Agent old = Content.Agents.FirstOrDefault(agent => agent.Id == id)
            ?? throw new BadInputException($"there is no sensor {Quote.Of(id)}");
        Agent? changed = change(old);
        if (changed is not null && changed.Id != id)
        {
            AgentRules.RequireId(changed.Id);
            if (Content.Agents.Any(agent => agent.Id == changed.Id))
            {
                throw new BadInputException($"there is a sensor {Quote.Of(changed.Id)} already");
            }
        }

        return WithAgents(Content.Agents.Select(agent => agent.Id == id ? changed : agent).OfType<Agent>()) with
        {
            Planned = Planned.Remove(id),
        };
    }

    /// <summary>A sensor keeps the room that it names for as long as it stays by that room's wall.</summary>
    public Sketch WithChange(string id, NodeChange change) => WithSensor(id, agent =>
    {
        Agent changed = agent.With(change);
        bool staysBy = change.Room is null && agent.Room is { } name && ToScenario() is { } site
            && site.FindRoom(name)?.DistanceTo(changed.Position) <= ByTheWall * site.Size;
        return staysBy ? changed with { Room = agent.Room } : changed;
    });

    /// <summary>The sketch with only those sensors that the user has placed or changed.</summary>
    public Sketch WithoutPlan() =>
        WithAgents(Content.Agents.Where(agent => !Planned.Contains(agent.Id))) with { Planned = [] };

    /// <param name="all">The present sensors, and those that the planner adds.</param>
    public Sketch WithPlan(IEnumerable<Agent> all)
    {
        Agent[] added = [.. all.ExceptBy(Content.Agents.Select(agent => agent.Id), agent => agent.Id)];
        return WithAgents([.. Content.Agents, .. added]) with { Planned = [.. added.Select(agent => agent.Id)] };
    }

    private static string FirstFree(string prefix, IEnumerable<string?> taken) =>
        Enumerable.Range(1, int.MaxValue - 1).Select(number => $"{prefix}{number}").Except(taken).First()!;

    private SiteShape Shape(int id) =>
        Shapes.Find(shape => shape.Id == id) ?? throw new BadInputException("that shape has been removed");

    private Sketch WithAgents(IEnumerable<Agent> agents) =>
        this with { Content = Content with { Agents = [.. agents] } };

    /// <summary>The sensors that name a room, in whatever way, name another or none.</summary>
    private Sketch WithPins(string room, string? other)
    {
        Scenario? site = ToScenario();
        return WithAgents(Content.Agents.Select(agent =>
            agent.Room is { } named && site?.FindRoom(named)?.Name == room ? agent with { Room = other } : agent));
    }
}
