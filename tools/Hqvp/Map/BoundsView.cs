using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;
using NetTopologySuite.Operation.OverlayNG;

namespace Hqvp.Cli.Map;

/// <summary>The outlines that are drawn for the selected node alone, from the values that it published.</summary>
/// <param name="Ellipse">The paper's E_i.</param>
/// <param name="Region">The paper's A_i.</param>
/// <param name="WhyNone">Why those two do not exist.</param>
/// <param name="Listening">The part of the workspace that the node subscribes to.</param>
internal sealed record BoundsView(
    double[]? Ellipse = null, double[]? Region = null, string? WhyNone = null, double[][]? Listening = null)
{
    public static BoundsView Of(NodeSnapshot node, SwarmSetup? settings)
    {
        if (node.Cell?.Agent is not { } agent || settings is null)
        {
            return new();
        }

        Scenario site = settings.Site.FindRoom(node.Room ?? "") is { } room ? settings.Site.In(room) : settings.Site;
        double[][]? listening = node.Listening is { } box ? Within(site, box) : null;
        if (agent.HasRange)
        {
            return new(Listening: listening);
        }

        return AgentBounds.Of(agent, node.Reference, site.Workspace) is { } bounds
            ? new(Polylines.ToNumbers([.. bounds.Ellipse]), Polylines.ToNumbers([.. bounds.Region]), null, listening)
            : new(null, null, Explain(agent, node.Reference, settings), listening);
    }

    private static string Explain(Agent agent, Agent? reference, SwarmSetup settings) => reference switch
    {
        null when settings.Reference is null => "The bounds E and A need a reference agent.",
        null => "The bounds E and A are not known: the node does not publish where it puts the reference agent.",
        _ when agent.LeastEigenvalue <= reference.Xx * (1 + 1e-5) =>
            $"There are no bounds E and A: P along ({agent.LeastEigenvalue:G3}) is not above the reference agent's "
            + $"lambda ({reference.Xx:G3}). The cell does not depend on them.",
        _ => "There are no bounds E and A: the reference agent is at least as cheap everywhere in the workspace.",
    };

    private static double[][] Within(Scenario site, Box box)
    {
        var floor = Shapes.FromRings(site.Rings);
        var tiles = Polygon.Rectangle(box.Min, box.Max).ToPolygon();
        return [.. OverlayNGRobust.Overlay(floor, tiles, OverlayNG.INTERSECTION).Polygons()
            .Where(piece => !piece.IsEmpty).Select(piece => Polylines.ToNumbers(piece.Shell.ToCorners()))];
    }
}
