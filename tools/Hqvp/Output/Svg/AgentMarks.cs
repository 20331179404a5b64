using System.Xml.Linq;
using Hqvp.Cli.Scenarios;
using static Hqvp.Cli.Output.Svg.Markup;

namespace Hqvp.Cli.Output.Svg;

/// <summary>Draws an agent as a dot inside a contour of its cost, which shows its metric.</summary>
internal sealed class AgentMarks
{
    private const double LargestTypical = 13;
    private const double LargestRatio = 2.2;

    private readonly double _radius;
    private readonly double _typicalEigenvalue;

    /// <param name="spacing">The typical distance between agents on the page.</param>
    public AgentMarks(IReadOnlyList<Agent> agents, double spacing)
    {
        _radius = Math.Min(LargestTypical, spacing * 0.24);
        _typicalEigenvalue = agents.Select(agent => agent.LeastEigenvalue).Median(1);
        HaveContours = agents.Any(agent => agent.Xy != 0 || agent.Xx != agent.Yy || agent.Xx != agents[0].Xx);
        Stroke = Math.Clamp(spacing / 50, 0.25, 0.9);
    }

    /// <summary>A line width that suits the crowding.</summary>
    public double Stroke { get; }

    /// <summary>False where all agents have one round metric, so that contours would say nothing.</summary>
    public bool HaveContours { get; }

    public XElement Sample() => Draw(new(Legend.SampleWidth / 2, 0), 10, 5.5, 25, 0.9);

    public XElement Draw(Agent agent, Point at)
    {
        (double major, double minor) = SemiAxes(agent);
        return Draw(at, major, minor, agent.LongAxisDegrees, Stroke).Titled(agent.Id);
    }

    /// <summary>Half the width and height of the agent's mark.</summary>
    public Point Reach(Agent agent)
    {
        (double major, double minor) = SemiAxes(agent);
        (double sin, double cos) = double.SinCosPi(agent.LongAxisDegrees / 180);
        return new(double.Hypot(major * cos, minor * sin), double.Hypot(major * sin, minor * cos));
    }

    private XElement Draw(Point at, double major, double minor, double degrees, double stroke) =>
        Element("g", ("transform", $"translate({Pair(at)}) rotate({-degrees + 0.0:0.#})")).With(
            HaveContours
                ? Element(
                    "ellipse", ("rx", major), ("ry", minor), ("fill", "white"), ("fill-opacity", 0.55), ("stroke", Ink),
                    ("stroke-width", stroke * 0.85))
                : null,
            Element("circle", ("r", stroke * (HaveContours ? 2.3 : 3.2)), ("fill", Ink)));

    // One level of cost serves all agents, but for those whose contour would hide the picture.
    private (double Major, double Minor) SemiAxes(Agent agent)
    {
        double major = _radius * Math.Min(LargestRatio, Math.Sqrt(_typicalEigenvalue / agent.LeastEigenvalue));
        return !HaveContours ? (3, 3) : (major, major * Math.Sqrt(agent.LeastEigenvalue / agent.GreatestEigenvalue));
    }
}
