using Hqvp.Cli.Provisioning.Wiring;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Provisioning;

/// <summary>A board that is to be provisioned as an agent.</summary>
/// <param name="Port">Its serial port, if it is known.</param>
internal sealed record PlannedBoard(Agent Agent, string? Port)
{
    public Chip Chip { get; init; } = Chip.Classic;

    public string Id => Agent.Id;

    public string Label => Port is null ? Id : $"{Id} on {Port}";
}
