using Hqvp.Tests.Sensing;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Schedules;

/// <summary>Finds the means that say they are complete and are wrong, from when the faults have ended.</summary>
internal sealed class MeanWatch(SensingSwarm sensing, PromiseWatch cells)
{
    private const double Tolerance = 2e-3;

    // Between messages a verdict changes only as the last of them grows old.
    private const int StaleMillis = 500;

    private readonly SimulatedBoard[] _members = sensing.Swarm.FindMembers();
    private (int Messages, long At) _judged = (-1, 0);
    private string? _falseClaim;
    private long _truthfulAt = sensing.Swarm.Now;

    /// <summary>What is missing from the means or wrong with them, or null.</summary>
    public string? Fault { get; private set; }

    /// <summary>When there last was a fault.</summary>
    public long FaultyAt { get; private set; } = sensing.Swarm.Now;

    /// <summary>The longest that a wrong mean had been complete since the last fault, and what was wrong.</summary>
    public (long Millis, string What) Worst { get; private set; } = (0, "");

    public void Look()
    {
        long now = sensing.Swarm.Now;
        if (!cells.IsStill)
        {
            FaultyAt = now;
            return;
        }

        if (_judged.Messages != sensing.Published.MessageCount || now - _judged.At >= StaleMillis)
        {
            _judged = (sensing.Published.MessageCount, now);
            Gauge[] gauges = [.. _members.Select(
                (board, i) => new Gauge(cells.RoomOf(i), sensing.RainAt(board.Id), cells.MassOf(i)))];
            Fault = sensing.Published.FindFault(gauges, Tolerance);
            _falseClaim = Fault is null ? null : sensing.Published.FindFalseClaim(gauges, Tolerance);
        }

        FaultyAt = Fault is null ? FaultyAt : now;
        _truthfulAt = _falseClaim is null ? now : _truthfulAt;
        long millis = now - Math.Max(_truthfulAt, cells.DisturbedAt);
        Worst = millis > Worst.Millis ? (millis, _falseClaim!) : Worst;
    }
}
