using Hqvp.Cli.Provisioning.Wiring;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Nodes;

namespace Hqvp.Cli.Provisioning;

/// <summary>Turns a scenario into its boards' files. Nothing is written unless every board will work.</summary>
internal sealed class Provisioner(Scenario scenario, string swarm, BoardNetwork network, Logins logins)
{
    private const int MisfitsNamed = 5;

    /// <summary>The robots' radius, which is the one setting that a scenario does not hold.</summary>
    public float Radius { get; init; }

    /// <summary>Whether boards scan for the signal's strength when they join.</summary>
    public bool MeasuresSignal { get; init; }

    /// <param name="folder">Where each board gets a folder of its own.</param>
    /// <param name="boards">Those to write.</param>
    /// <param name="cancellation">Stops the rehearsal.</param>
    public List<BoardFiles> Write(string folder, IReadOnlyList<PlannedBoard> boards, CancellationToken cancellation)
    {
        if (boards.GroupBy(board => board.Id, StringComparer.OrdinalIgnoreCase).FirstOrDefault(ids => ids.Count() > 1)
            is { } clash)
        {
            throw new BadInputException(
                $"{string.Join(" and ", clash.Select(board => board.Id))} would share a folder where file names "
                + "ignore case: give each board once, under an id that differs by more than case");
        }

        var settings = (ScenarioSettings.For(scenario) with { Radius = Radius }).Checked();
        SettingsFile file = new(swarm, scenario, settings, network, logins) { MeasuresSignal = MeasuresSignal };
        List<byte[]> contents = [.. boards.Select(board => file.For(board.Agent, Wire(board)))];

        // Agents that are not provisioned now still crowd those that are.
        RefuseMisfits(Rehearsal.FindMisfits(scenario, settings, cancellation));
        try
        {
            List<PrivateFolder> folders = [.. boards.Select(board => new PrivateFolder(Path.Join(folder, board.Id)))];
            return [.. boards.Select((board, i) =>
                BoardFiles.Write(folders[i], board.Id, board.Port, contents[i], network.AuthorityPem))];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RunFailedException($"cannot write to {folder}: {error.Message}");
        }
    }

    // The user may have left the pins to the chip, and needs them to plug the sensors in.
    private static BoardWiring Wire(PlannedBoard board)
    {
        BoardWiring wiring = new(board.Agent, board.Chip);
        if (wiring.Sensors.Count > 0)
        {
            Console.Error.WriteLine($"{board.Id} ({board.Chip.Name}): {string.Join("; ", wiring.Sensors)}");
        }

        return wiring;
    }

    private static void RefuseMisfits(List<(string Id, NodeState State)> misfits)
    {
        RefuseAny(misfits, NodeState.TableFull, "must hear more peers than a board's table holds; thin the swarm out");
        RefuseAny(misfits, NodeState.Overflowed, "would have a cell too intricate for a board's buffers");
        if (misfits.Count > 0)
        {
            Console.Error.WriteLine($"warning: {misfits.Count} nodes were not certified after a simulated minute");
        }
    }

    private static void RefuseAny(List<(string Id, NodeState State)> misfits, NodeState state, string reason)
    {
        List<string> ids = [.. misfits.Where(misfit => misfit.State == state).Select(misfit => misfit.Id)];
        if (ids.Count > 0)
        {
            string more = ids.Count > MisfitsNamed ? $" and {ids.Count - MisfitsNamed} more" : "";
            throw new BadInputException(
                $"boards cannot hold this scenario: {string.Join(", ", ids.Take(MisfitsNamed))}{more} {reason}");
        }
    }
}
