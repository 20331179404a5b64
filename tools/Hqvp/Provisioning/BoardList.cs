using Hqvp.Cli.Provisioning.Serial;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Provisioning;

/// <summary>Says which of a scenario's agents are provisioned.</summary>
internal static class BoardList
{
    /// <summary>Every agent that is a board. A robot has its own program, unless <c>--board</c> names it.</summary>
    public static List<PlannedBoard> All(Scenario scenario)
    {
        ILookup<bool, Agent> isBoard = scenario.Agents.ToLookup(agent => !agent.Robot && !agent.HasMqttSensors);
        if (!isBoard.Contains(true))
        {
            throw new BadInputException("no agent of the scenario is a board: hqvp watch runs the node of each");
        }

        if (isBoard.Contains(false))
        {
            string others = string.Join(", ", isBoard[false].Select(agent => agent.Id));
            Console.Error.WriteLine($"Left out, since hqvp watch runs their nodes: {others}.");
        }

        return [.. isBoard[true].Select(agent => new PlannedBoard(agent, Port: null))];
    }

    /// <param name="pairs">Each as ID=PORT.</param>
    public static List<PlannedBoard> Named(Scenario scenario, string[] pairs)
    {
        List<PlannedBoard> boards = [.. pairs.Select(pair => pair.Split('=', 2) is [var id, [_, ..] port]
            ? new PlannedBoard(Find(scenario, id, "--board"), port)
            : throw new BadInputException(
                $"--board: expected ID=PORT, such as n1=COM5, not {Quote.Of(pair)}. {SerialPorts.Describe()}"))];
        return boards.GroupBy(board => board.Port).FirstOrDefault(port => port.Count() > 1) is { } shared
            ? throw new BadInputException($"--board: the port {shared.Key} is given twice")
            : boards;
    }

    /// <param name="option">The one that gave the id.</param>
    public static Agent Find(Scenario scenario, string id, string option) =>
        scenario.Agents.FirstOrDefault(agent => agent.Id == id) switch
        {
            null => throw new BadInputException($"{option}: the scenario has no agent {Quote.Of(id)}"),
            { HasMqttSensors: true } => throw new BadInputException(
                $"{option}: {id} takes its values from the broker, so it has no board. hqvp watch runs its node"),
            var agent => agent,
        };
}
