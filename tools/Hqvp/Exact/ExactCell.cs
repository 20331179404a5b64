using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Exact;

/// <summary>
/// A cell integrated from the definition in double precision, over parallel lines. It shares neither code nor method
/// with the nodes' solver, so it can judge it.
/// </summary>
/// <param name="Reach">The distance from the agent to the furthest point of its cell.</param>
/// <param name="Shared">The length of boundary shared with each neighbour.</param>
internal sealed record ExactCell(
    double Area, double CentroidX, double CentroidY, double Reach, IReadOnlyDictionary<string, double> Shared)
{
    private const int EvenLines = 1024;
    private const int MaxHalvings = 16;

    // How far the cell's width may stray from a straight line between two lines, as a share of that width.
    private const double Flatness = 1e-3;

    // The same for mass, whose tails bend at every scale and so cannot be followed as far.
    private const double MassFlatness = 0.03;
    private const int MaxMassHalvings = 6;

    /// <summary>The rough area of each connected piece, slivers included.</summary>
    public IReadOnlyList<double> PieceAreas { get; private init; } = [];

    /// <summary>The integral of the density over the cell; the area where there is no density.</summary>
    public double Mass { get; private init; }

    /// <summary>The centre of mass; the centroid where there is no mass.</summary>
    public double MassCentroidX { get; private init; }

    public double MassCentroidY { get; private init; }

    /// <summary>The cell of one of a scenario's agents: in its room, and within its range.</summary>
    public static ExactCell Of(Scenario scenario, string id, IEnumerable<(double X, double Y)>? lookAt = null)
    {
        Scenario own = scenario.RoomOf(scenario.Agents.First(agent => agent.Id == id)) is { } room
            ? scenario.In(room)
            : scenario;
        ExactAgent[] agents = ExactAgent.AllOf(own);
        return Of(Array.FindIndex(agents, agent => agent.Id == id), agents, ExactSite.Of(own), lookAt);
    }

    /// <summary>The cell in a plain polygon with no density.</summary>
    public static ExactCell Of(
        int self,
        IReadOnlyList<ExactAgent> agents,
        IReadOnlyList<(double X, double Y)> workspace,
        IEnumerable<(double X, double Y)>? lookAt = null) =>
        Of(self, agents, new ExactSite([[.. workspace.Select(corner => new Point(corner.X, corner.Y))]]), lookAt);

    /// <param name="lookAt">
    /// Points to put extra lines through. A piece under a thousandth of the workspace wide can lie between two even
    /// lines, so pass points on the outline that is being judged.
    /// </param>
    public static ExactCell Of(
        int self, IReadOnlyList<ExactAgent> agents, ExactSite site, IEnumerable<(double X, double Y)>? lookAt = null)
    {
        LineScanner scanner = new(self, agents, site);
        Dictionary<string, double> shared = [];
        PieceTracker pieces = new();
        double area = 0, momentS = 0, momentT = 0, reach = 0;
        double mass = 0, massMomentS = 0, massMomentT = 0;

        double step = (scanner.Last - scanner.First) / EvenLines;
        ScanLine[] lines =
        [
            .. Enumerable.Range(0, EvenLines + 1).Select(i => scanner.First + i * step)
                .Concat(scanner.LinesThrough(lookAt ?? [])).Order().Select(scanner.Scan),
        ];
        for (int i = 1; i < lines.Length; i++)
        {
            if (lines[i - 1].Spans.Count + lines[i].Spans.Count > 0)
            {
                Integrate(lines[i - 1], lines[i], 0);
            }
        }

        (double x, double y) = area > 0 ? scanner.ToWorld(momentS / area, momentT / area) : scanner.ToWorld(0, 0);
        (double massX, double massY) = mass > 0 ? scanner.ToWorld(massMomentS / mass, massMomentT / mass) : (x, y);
        return new ExactCell(area, x, y, reach, shared)
        {
            PieceAreas = pieces.Areas(),
            Mass = mass,
            MassCentroidX = massX,
            MassCentroidY = massY,
        };

        void Integrate(ScanLine left, ScanLine right, int halvings)
        {
            ScanLine middle = scanner.Scan((left.S + right.S) / 2);
            bool alike = left.HasOwnersOf(middle) && middle.HasOwnersOf(right);
            double bend = Math.Abs(left.Width + right.Width - 2 * middle.Width);
            double massBend = site.Density is null ? 0 : Math.Abs(left.Mass + right.Mass - 2 * middle.Mass);
            if ((halvings < MaxHalvings && (!alike || bend > Flatness * middle.Width + 1e-4 * step))
                || (halvings < MaxMassHalvings && massBend > MassFlatness * middle.Mass))
            {
                Integrate(left, middle, halvings + 1);
                Integrate(middle, right, halvings + 1);
                return;
            }

            pieces.Advance(left, right, alike);
            double width = right.S - left.S;
            double Simpson(Func<ScanLine, double> f) => width * (f(left) + 4 * f(middle) + f(right)) / 6;
            area += Simpson(line => line.Width);
            momentS += Simpson(line => line.Width * line.S);
            momentT += Simpson(line => line.Spans.Sum(span => (span.To - span.From) * (span.To + span.From) / 2));
            mass += Simpson(line => line.Mass);
            massMomentS += Simpson(line => line.Mass * line.S);
            massMomentT += Simpson(line => line.MassMoment);
            foreach ((Span a, Span b) in alike ? left.Spans.Zip(right.Spans) : [])
            {
                AddBoundary(a.FromOwner, a.From, b.From);
                AddBoundary(a.ToOwner, a.To, b.To);
            }

            void AddBoundary(string? owner, double from, double to)
            {
                reach = Math.Max(reach, Math.Max(double.Hypot(left.S, from), double.Hypot(right.S, to)));
                if (owner != null)
                {
                    shared[owner] = shared.GetValueOrDefault(owner) + double.Hypot(width, to - from);
                }
            }
        }
    }
}
