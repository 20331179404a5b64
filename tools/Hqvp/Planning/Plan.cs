using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Planning;

/// <summary>Where a goal leads: the cells at its end, whose scenario has the planned positions or gains.</summary>
/// <param name="Error">How far the worst agent is from the goal, as a fraction.</param>
/// <param name="Sweeps">How often all cells were solved on the way; one that was cut short counts in part.</param>
internal sealed record Plan(Partition Partition, double Error, int Steps, double Sweeps)
{
    /// <summary>The error up to which a goal counts as reached.</summary>
    public const double Tolerance = 1e-3;

    /// <summary>The error that a planner aims at, which leaves room for the rounding in a cell.</summary>
    public const double Aim = Tolerance / 2;

    /// <summary>Why the goal was not reached; null if it was.</summary>
    public string? Obstacle { get; init; }

    /// <summary>What was done, in a sentence, where the error and the steps do not say it.</summary>
    public string? Summary { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Is told the number of the step that has begun, and the worst agent's error before it.</summary>
internal delegate void PlanProgress(int step, double error);
