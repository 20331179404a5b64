using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>Measures a swarm again only when its cells have changed, since measuring solves the hole.</summary>
internal sealed class LastMeasures
{
    private (SwarmSetup? Settings, bool IsStarting) _measuredWith;
    private CellResult[] _cells = [];
    private SwarmMeasures? _measures;

    public SwarmMeasures? Of(SwarmSnapshot swarm)
    {
        CellResult[] cells = [.. swarm.Online.Select(node => node.Cell).OfType<CellResult>()];
        (SwarmSetup?, bool) with = (swarm.Settings, SwarmMeasures.IsStarting(swarm));
        if (with != _measuredWith || !cells.SequenceEqual(_cells))
        {
            (_measuredWith, _cells, _measures) = (with, cells, SwarmMeasures.Of(swarm));
        }

        return _measures;
    }
}
