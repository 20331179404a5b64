using System.Xml.Linq;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using static Hqvp.Cli.Output.Svg.Markup;

namespace Hqvp.Cli.Output.Svg;

/// <summary>The figure: cells, uncovered ground and agents, and for a chosen agent its neighbours and bounds.</summary>
internal sealed class SvgReport
{
    private const double TolerancePixels = 0.08;
    private const double LeastWidth = 420;
    private const int MostLabels = 100;
    private const int RangeCorners = 180;

    // How far, in diagonals of the workspace, the view may widen for a bound or for an agent outside.
    private const double MaxWidening = 0.35;
    private const double MaxWideningForAnArc = 1;

    private static readonly (string, object)[] HoleStyle = [("fill", "url(#hatch)"), ("stroke", Ink)];
    private static readonly (string, object)[] ChosenStyle = [("fill", "none"), ("stroke", Ink), ("stroke-width", 2.6)];
    private static readonly (string, object)[] TieStyle = [("stroke", Ink), ("stroke-dasharray", "1.5 2.5")];
    private static readonly (string, object)[] LinkStyle = [("stroke", Ink), ("stroke-width", 1.2)];

    private static readonly (string, object)[] EllipseStyle =
        [("fill", "none"), ("stroke", "#BB2200"), ("stroke-width", 2.2)];

    private static readonly (string, object)[] RegionStyle =
        [("fill", "none"), ("stroke", "#004488"), ("stroke-width", 2.2), ("stroke-dasharray", "9 5")];

    private readonly Partition _partition;
    private readonly Overview _floor;
    private readonly Scenario _scenario;
    private readonly Agent? _reference;
    private readonly IReadOnlyList<Agent> _marked;
    private readonly CellResult? _chosen;
    private readonly AgentBounds? _bounds;
    private readonly Plot _plot;
    private readonly AgentMarks _marks;
    private readonly Legend _legend;
    private readonly SiteMarks _site;
    private readonly Dictionary<string, string> _colors;
    private readonly Dictionary<string, CellShape?> _shapes;

    private SvgReport(Partition partition, string? chosenId, string? reading)
    {
        (_partition, _floor, _scenario) = (partition, Overview.Of(partition), partition.Outcome);
        _reference = _scenario.PlaceReference();
        _marked = _reference is null ? _scenario.Agents : [.. _scenario.Agents, _reference];
        _chosen = partition.Cells.FirstOrDefault(cell => cell.Agent.Id == chosenId);
        _bounds = _chosen is null ? null : AgentBounds.Of(_chosen.Agent, _reference, _scenario.Workspace);
        _plot = new(Shown());
        double typicalArea = partition.Cells.Select(cell => cell.Area).Where(area => area > 0).Median(_scenario.Area);
        _marks = new(_scenario.Agents, _plot.Scale * Math.Sqrt(typicalArea));
        _legend = new(new(_plot.Min.X, _plot.End.Y + 2), Math.Max(_plot.End.X, LeastWidth));
        _site = new(_scenario, _plot, _legend);
        Precision precision = new(_scenario);
        _shapes = partition.Cells.ToDictionary(cell => cell.Agent.Id, cell => CellShape.Of(cell, precision));
        _colors = reading is null
            ? CellColors.Apart(_floor, _shapes, _legend)
            : CellColors.ByReading(_floor, reading, _legend);
    }

    /// <param name="chosenId">The agent to pick out, if any.</param>
    /// <param name="reading">The reading by which cells are coloured, if any.</param>
    public static string Render(Partition partition, string? chosenId, string? reading = null) =>
        $"{new SvgReport(partition, chosenId, reading).Page()}\n";

    /// <summary>A letter with a subscript.</summary>
    private static XElement[] Symbol(string letter, string id) =>
    [
        Element("tspan", ("font-style", "italic")).With(letter),
        Element("tspan", ("font-size", 10), ("dy", 3)).With(id),
    ];

    private List<Point> Shown()
    {
        double Beyond(Point point) => Polygon.Beyond(_scenario.Workspace, point) / _scenario.Size;
        List<Point> shown =
        [
            .. _scenario.Walls.Outlines.SelectMany(outline => outline),
            .. _marked.Select(agent => agent.Position).Where(position => Beyond(position) <= MaxWidening),
        ];
        foreach (Point[] outline in (Point[][])(_bounds is null ? [] : [[.. _bounds.Ellipse], [.. _bounds.Region]]))
        {
            // An outline that would dwarf the workspace shows only its nearest arc.
            Point nearest = outline.MinBy(Beyond);
            shown.AddRange(
                outline.Max(Beyond) <= MaxWidening ? outline : Beyond(nearest) <= MaxWideningForAnArc ? [nearest] : []);
        }

        return shown;
    }

    private XElement Page()
    {
        // Each layer adds its own entries to the legend.
        XElement layers = Element("g", ("clip-path", "url(#plot)"), ("stroke-linejoin", "round"))
            .With(_site.Obstacles(), Cells(), _site.Peaks(), _site.Rooms(), Chosen(), Ties(), Agents(), Halo(), Ids());
        _legend.AddScale(_plot.ScaleBar(inMetres: _scenario.Plane is not null));
        Point size = new(Math.Ceiling(Math.Max(_plot.End.X, LeastWidth)), Math.Ceiling(_legend.Bottom));
        return Element(
                "svg", ("width", size.X), ("height", size.Y), ("viewBox", $"0 0 {Pair(size)}"), ("role", "img"),
                ("font-family", "Helvetica, Arial, Liberation Sans, sans-serif"),
                ("font-size", FontSize), ("fill", Ink))
            .Titled($"The cells of {_partition.Cells.Count} agents")
            .With(
                Element("defs").With(
                    Element("clipPath", ("id", "plot")).With(Path(ClosedPath(Polygon.Rectangle(_plot.Min, _plot.Max)))),
                    Element(
                        "pattern", ("id", "hatch"), ("width", 5), ("height", 5), ("patternUnits", "userSpaceOnUse"),
                        ("patternTransform", "rotate(45)"))
                    .With(Path("M2.5 0v5", ("stroke", "#666"), ("stroke-width", 1.1)))),
                Element("rect", ("width", size.X), ("height", size.Y), ("fill", "white")),
                layers,
                _plot.Axes(),
                _legend.Group);
    }

    private string Outline(CellResult cell) =>
        string.Concat(cell.Rings.Select(ring => _plot.Outline(ring.Flatten(TolerancePixels / _plot.Scale))));

    private bool IsInFocus(CellResult cell) =>
        _chosen is null || cell == _chosen || _chosen.Neighbors.Contains(cell.Agent.Id);

    private string Fill(CellResult cell) =>
        IsInFocus(cell) ? _colors[cell.Agent.Id] : Palette.Faded(_colors[cell.Agent.Id]);

    private XElement Cells()
    {
        // The hatching lies under the cells, so whatever no cell covers shows as the hole.
        bool hasHole = _floor.Uncovered > 0;
        string title = _reference is null ? "uncovered" : "coverage hole";
        if (hasHole)
        {
            _legend.Add(
                Path(Legend.Patch, HoleStyle),
                $"{title} ({Decimals.Significant(100 * _floor.Uncovered / _scenario.Area, 2):0.#####}%)");
        }

        return Element("g", ("id", "cells"), ("stroke", Ink), ("stroke-width", _marks.Stroke)).With(
            _scenario.Floor is null ? null : Path(_site.Floor, ("fill", "white")),
            hasHole ? Path(_site.Floor, HoleStyle).Titled(title) : null,
            _partition.Cells.Where(cell => cell.Rings.Count > 0).Select(cell =>
                Path(Outline(cell), ("fill", Fill(cell)), ("fill-rule", "evenodd")).Titled(cell.Agent.Id)),
            Path(_site.Floor, ("fill", "none"), ("stroke-width", 1.5)));
    }

    private XElement? Chosen()
    {
        if (_chosen is not { Agent: { Id: string id } agent })
        {
            return null;
        }

        _legend.Add(Path(Legend.Patch, ChosenStyle), _chosen.Area > 0 ? $"cell of {id}" : $"{id} has an empty cell");
        XElement group = Element("g", ("id", "chosen")).With(Path(Outline(_chosen), ChosenStyle));
        if (_chosen.Neighbors.Count > 0)
        {
            _legend.Add(Path(Legend.Line, LinkStyle), "to its neighbours");
            group.Add(_marked.Where(other => _chosen.Neighbors.Contains(other.Id))
                .Select(other => Segment(agent.Position, other.Position, LinkStyle).Titled($"neighbour {other.Id}")));
        }

        if (agent is { HasRange: true, Mu: < 1 })
        {
            _legend.Add(Path(Legend.Line, EllipseStyle), "its range");
            group.Add(Path(_plot.Outline(agent.Reach(RangeCorners)), EllipseStyle).Titled($"range of {id}"));
        }

        if (_bounds is not null)
        {
            Bound("E", "holds the cell", [.. _bounds.Ellipse], EllipseStyle);
            Bound("A", "holds the neighbours", [.. _bounds.Region], RegionStyle);
        }

        return group;

        void Bound(string letter, string meaning, List<Point> outline, (string, object)[] style)
        {
            string note = outline.Exists(_plot.Shows) ? "" : " (beyond the frame)";
            _legend.Add(
                Path(Legend.Line, style), Symbol(letter, id), Element("tspan", ("dy", -3)).With($" {meaning}{note}"));
            group.Add(Path(_plot.Outline(outline), style).Titled($"{letter} of {id}"));
        }
    }

    /// <summary>Gains can put an agent outside its cell, which then needs a line to say whose it is.</summary>
    private XElement? Ties()
    {
        List<XElement> ties = [..
            from cell in _partition.Cells
            let shape = _shapes[cell.Agent.Id]
            where shape is not null && IsApart(shape, cell.Agent)
            select Segment(cell.Agent.Position, shape.Pieces.First().Middle(), TieStyle)];
        if (ties.Count == 0)
        {
            return null;
        }

        _legend.Add(Path(Legend.Line, TieStyle), "from an agent outside its cell");
        return Element("g", ("id", "ties"), ("stroke-width", _marks.Stroke * 1.3)).With(ties);
    }

    private XElement Agents()
    {
        _legend.Add(_marks.Sample(), _marks.HaveContours ? "agent, with a contour of its cost" : "agent");
        XElement group = Element("g", ("id", "agents")).With(
            _partition.Cells.Where(cell => _plot.Shows(cell.Agent.Position))
            .Select(cell => _marks.Draw(cell.Agent, _plot.ToPage(cell.Agent.Position))));
        if (_reference is not null && _plot.Shows(_reference.Position))
        {
            _legend.Add(Diamond(new(Legend.SampleWidth / 2, 0)), "reference agent");
            group.Add(Diamond(_plot.ToPage(_reference.Position)).Titled("reference agent"));
        }

        return group;

        static XElement Diamond(Point at) =>
            Path($"M{Pair(at)}m0 -6.5l6.5 6.5l-6.5 6.5l-6.5 -6.5z", ("fill", Ink), ("stroke", "white"));
    }

    /// <summary>A pale copy beneath the ids, which keeps them legible across lines and hatching.</summary>
    private static XElement Halo() =>
        Element("use", ("href", "#ids"), ("stroke", "white"), ("stroke-width", 2.6), ("opacity", 0.6));

    private XElement Ids()
    {
        Labels labels = new(_plot, _marked.Select(agent => (_plot.ToPage(agent.Position), _marks.Reach(agent))));
        List<CellResult> named = [..
            from cell in _partition.Cells
            where _partition.Cells.Count <= MostLabels || (_chosen is not null && IsInFocus(cell))
            orderby cell == _chosen descending, IsInFocus(cell) descending, cell.Area
            select cell];
        XElement group = Element("g", ("id", "ids")).With(
            from cell in named
            let agent = cell.Agent
            select labels.Beside(agent.Id, _plot.ToPage(agent.Position), _marks.Reach(agent), OnPage(_shapes[agent.Id]))
                ?.With(cell == _chosen ? new XAttribute("font-weight", "bold") : null));
        List<XElement> apart = [..
            from cell in named
            from piece in _shapes[cell.Agent.Id]?.Pieces ?? []
            where IsApart(piece, cell.Agent)
            let label = labels.Inside(cell.Agent.Id, _plot.ToPage(piece.Middle()), OnPage(piece))
            where label is not null
            select label];
        if (apart.Count > 0)
        {
            _legend.Add(
                Text("id", new(Legend.SampleWidth / 2, FontSize / 3), "middle")
                    .With(new XAttribute("font-style", "italic")),
                "piece apart from its agent");
        }

        IEnumerable<XElement?> rooms =
            from room in _scenario.Rooms.Count <= MostLabels ? _scenario.Rooms : []
            where room.Name != Room.Rest
            select labels.InCorner(room.Name, room, point => room.Contains(_plot.ToFile(point)));
        return group.With(apart, rooms);

        Func<Point, bool> OnPage(CellShape? shape) => point => shape?.Contains(_plot.ToFile(point)) == true;
    }

    private bool IsApart(CellShape shape, Agent agent) => shape.DistanceTo(agent.Position) * _plot.Scale > 1;

    private XElement Segment(Point from, Point to, (string, object)[] style) =>
        Path($"M{Pair(_plot.ToPage(from))}L{Pair(_plot.ToPage(to))}", style);
}
