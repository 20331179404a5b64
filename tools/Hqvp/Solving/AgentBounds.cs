using Hqvp.Cli.Scenarios;
using Hqvp.Topology;

namespace Hqvp.Cli.Solving;

/// <summary>The paper's bounds for one agent, in the file's coordinates.</summary>
internal sealed class AgentBounds(AgentFrame frame, EllipseBound bound)
{
    private const int OutlinePoints = 360;

    /// <summary>The radius eta, within which every neighbour lies.</summary>
    public double CommRadius => frame.ToFile(bound.CommRadius);

    /// <summary>The outline of E_i, which holds the cell.</summary>
    public IEnumerable<Point> Ellipse => Directions().Select(e =>
    {
        // With M = L L', the points c + sqrt(level) inverse(L') e crowd where a thin ellipse bends.
        double l11 = Math.Sqrt(bound.Xx);
        double l21 = bound.Xy / l11;
        double y = e.Sin / Math.Sqrt(bound.Yy - l21 * l21);
        double radius = Math.Sqrt(bound.Level);
        return frame.ToFile(bound.CenterX + radius * (e.Cos - l21 * y) / l11, bound.CenterY + radius * y);
    });

    /// <summary>The outline of A_i, which holds the neighbours.</summary>
    public IEnumerable<Point> Region => Directions().Select(e =>
    {
        float[] xy = new float[2];
        bound.GetRegionPoint((float)e.Cos, (float)e.Sin, xy);
        return frame.ToFile(xy[0], xy[1]);
    });

    /// <summary>Null without a reference agent, or where E_i has no interior.</summary>
    public static AgentBounds? Of(Agent agent, Agent? reference, IReadOnlyList<Point> workspace)
    {
        if (reference is null)
        {
            return null;
        }

        AgentFrame frame = new(agent, new Ground(workspace, null, null));
        EllipseBound bound = new();
        return bound.Compute(frame.Table([agent, reference]), 0, 1, frame.Workspace) ? new(frame, bound) : null;
    }

    private static IEnumerable<(double Sin, double Cos)> Directions() =>
        Enumerable.Range(0, OutlinePoints).Select(step => Math.SinCos(Math.Tau * step / OutlinePoints));
}
