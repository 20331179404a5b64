using System.Text.Json.Serialization;
using Hqvp.Cli.Drawing;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Map;

internal sealed record ShapeView(int Id, ShapeKind Kind, string? Name, IReadOnlyList<PointView> Corners)
{
    public static ShapeView Of(SiteShape shape) =>
        new(shape.Id, shape.Kind, shape.Name, [.. shape.Corners.Select(PointView.Of)]);
}

/// <summary>What the page is told of a drawing, besides the swarm that it stands for.</summary>
internal sealed record DrawingView(
    IReadOnlyList<ShapeView> Shapes, double? Range, IReadOnlyList<string> Warnings, bool IsTraced, string? Progress)
{
    public bool CanUndo { get; init; }

    public bool CanRedo { get; init; }

    public bool IsSaved { get; init; }
}

/// <summary>What the page can do to a drawing, and to no swarm that runs.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "do")]
[JsonDerivedType(typeof(PutShape), "shape")]
[JsonDerivedType(typeof(Rename), "rename")]
[JsonDerivedType(typeof(Erase), "erase")]
[JsonDerivedType(typeof(SetBackdrop), "backdrop")]
[JsonDerivedType(typeof(Scale), "scale")]
[JsonDerivedType(typeof(SetRange), "range")]
[JsonDerivedType(typeof(SetSensor), "sensor")]
[JsonDerivedType(typeof(AskPlanner), "plan")]
[JsonDerivedType(typeof(Undo), "undo")]
[JsonDerivedType(typeof(Redo), "redo")]
internal abstract record DrawingCommand
{
    public const string Usage =
        "A change is a JSON object whose \"do\" is shape, rename, erase, backdrop, scale, range, sensor, plan, undo "
        + "or redo.";

    /// <summary>Returns the answer's body.</summary>
    public abstract Task<object> RunAsync(SiteDrawing drawing, CancellationToken cancel);

    /// <summary>A command that is one step of the drawing's history.</summary>
    internal abstract record Edit : DrawingCommand
    {
        public override Task<object> RunAsync(SiteDrawing drawing, CancellationToken cancel) =>
            Task.FromResult(Answer(drawing.Edit(Apply)));

        protected abstract Sketch Apply(Sketch sketch);

        protected virtual object Answer(Sketch edited) => MapCommand.Done;
    }

    /// <param name="Id">Null adds a shape.</param>
    internal sealed record PutShape(IReadOnlyList<PointView?> Corners, int? Id = null, ShapeKind Kind = ShapeKind.Room)
        : Edit
    {
        protected override Sketch Apply(Sketch sketch)
        {
            Point[] corners = Corners.Count is >= 3 and <= Limits.FloorCorners && !Corners.Contains(null)
                ? [.. Corners.Select(corner => corner!.ToPoint())]
                : throw new BadInputException($"a shape has 3 to {Limits.FloorCorners} corners");
            return Id is { } id ? sketch.WithCorners(id, corners) : sketch.WithNewShape(Kind, corners);
        }

        protected override object Answer(Sketch edited) => new { Shape = Id ?? edited.Shapes[^1].Id };
    }

    internal sealed record Rename(int Id, string Name) : Edit
    {
        protected override Sketch Apply(Sketch sketch) => sketch.WithName(Id, Name.Trim());
    }

    internal sealed record Erase(int Id) : Edit
    {
        protected override Sketch Apply(Sketch sketch) => sketch.WithoutShape(Id);
    }

    /// <summary>A box alone moves the picture, and nothing at all removes it.</summary>
    internal sealed record SetBackdrop(string? Image = null, BoxView? Box = null) : Edit
    {
        protected override Sketch Apply(Sketch sketch) => sketch.WithBackdrop(
            (Image ?? sketch.Content.Backdrop?.Image, Box) switch
            {
                ({ } image, { } box) => new(
                    image, new PointView(box.MinX, box.MinY).ToPoint(), new PointView(box.MaxX, box.MaxY).ToPoint()),
                (_, null) when Image is null => null,
                _ => throw new BadInputException("a picture needs an image and a box"),
            });
    }

    internal sealed record Scale(double Factor, bool Everything = true) : Edit
    {
        protected override Sketch Apply(Sketch sketch) => sketch.Scaled(Factor, Everything);
    }

    internal sealed record SetRange(double? Range = null) : Edit
    {
        protected override Sketch Apply(Sketch sketch) => sketch.WithRange(Range);
    }

    /// <param name="Room">Empty for the room in which the sensor stands.</param>
    internal sealed record SetSensor(string Node, string? Id = null, string? Room = null) : Edit
    {
        protected override Sketch Apply(Sketch sketch) => sketch.WithSensor(
            Node, agent => agent with { Id = Id ?? agent.Id, Room = Room is "" ? null : Room ?? agent.Room });
    }

    /// <param name="Covered">In per cent.</param>
    internal sealed record AskPlanner(int? Count = null, double? Covered = null) : DrawingCommand
    {
        public override async Task<object> RunAsync(SiteDrawing drawing, CancellationToken cancel)
        {
            if (Count.HasValue == Covered.HasValue || Count <= 0 || Covered is <= 0 or > 100)
            {
                throw new BadInputException("Ask either for a number of sensors, or for up to 100 per cent covered.");
            }

            await drawing.PlanAsync(Count, Covered / 100, cancel);
            return MapCommand.Done;
        }
    }

    internal sealed record Undo : DrawingCommand
    {
        public override Task<object> RunAsync(SiteDrawing drawing, CancellationToken cancel)
        {
            drawing.Undo();
            return Task.FromResult(MapCommand.Done);
        }
    }

    internal sealed record Redo : DrawingCommand
    {
        public override Task<object> RunAsync(SiteDrawing drawing, CancellationToken cancel)
        {
            drawing.Redo();
            return Task.FromResult(MapCommand.Done);
        }
    }
}
