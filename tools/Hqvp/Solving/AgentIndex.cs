using Hqvp.Cli.Scenarios;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using Point = Hqvp.Cli.Scenarios.Point;

namespace Hqvp.Cli.Solving;

/// <summary>Finds agents by where they are. Any number of threads may ask at once.</summary>
internal sealed class AgentIndex : IItemDistance<Envelope, Agent>
{
    private readonly STRtree<Agent> _tree = new();

    public AgentIndex(IReadOnlyList<Agent> agents)
    {
        foreach (Agent agent in agents)
        {
            _tree.Insert(Box(agent.Position, agent.Position), agent);
        }

        _tree.Build();
        LeastEigenvalue = agents.Min(agent => agent.LeastEigenvalue);
        LeastGain = agents.Min(agent => agent.Mu);
    }

    public double LeastEigenvalue { get; }

    public double LeastGain { get; }

    public IList<Agent> Within(Point min, Point max) => _tree.Query(Box(min, max));

    public Agent[] Nearest(Point point, int count) => _tree.NearestNeighbour(Box(point, point), null!, this, count);

    public double Distance(IBoundable<Envelope, Agent> item1, IBoundable<Envelope, Agent> item2) =>
        item1.Bounds.Distance(item2.Bounds);

    private static Envelope Box(Point min, Point max) => new(min.X, max.X, min.Y, max.Y);
}
