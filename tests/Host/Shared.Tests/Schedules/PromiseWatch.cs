using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Schedules;

/// <summary>
/// Finds the nodes that say they are certified and are wrong. It is made when the faults have ended. A node is judged
/// under the settings that it has, against every agent in its room that the broker hears.
/// </summary>
internal sealed class PromiseWatch
{
    private readonly SimulatedSwarm _swarm;
    private readonly Referee _referee;
    private readonly SimulatedBoard[] _members, _watched;
    private readonly (float X, float Y, float Gain)[] _poses;
    private readonly long[] _unsureAt;
    private readonly bool _hasGoals;

    // The settings under which each member is judged, and the digest of those that it had then.
    private readonly (int Digest, SwarmSettings? Right)[] _settings;
    private readonly Dictionary<int, (TrueCells Cells, SimulatedBoard[] Boards)> _truths = [];

    public PromiseWatch(SimulatedSwarm swarm, Referee referee, bool hasGoals)
    {
        (_swarm, _referee, _members) = (swarm, referee, swarm.FindMembers());
        _watched = [.. _members, .. swarm.Boards.Where(board => board is { Hosted: not null, IsMuted: true })];
        _poses = [.. _members.Select(board => board.Hosted!.Pose)];
        _unsureAt = new long[_watched.Length];
        _settings = new (int, SwarmSettings?)[_members.Length];
        _hasGoals = hasGoals;
        DisturbedAt = swarm.Now;
    }

    /// <summary>The last fault, or the last step of a goal if that came later.</summary>
    public long DisturbedAt { get; private set; }

    /// <summary>The longest that a wrong node had been certified since then, and what was wrong.</summary>
    public (long Millis, string What) Worst { get; private set; } = (0, "");

    /// <summary>A goal changes the truth many times a second, and solving for each would tell nothing.</summary>
    public bool IsStill => _swarm.Now - DisturbedAt >= 500;

    public string? RoomOf(int member) => _settings[member].Right!.Room;

    public float MassOf(int member) => TruthFor(member, out int row)[row].Mass;

    public void Disturb()
    {
        DisturbedAt = _swarm.Now;
        _truths.Clear();
    }

    /// <summary>Looks at every node. True if those that are heard are certified and right, and no others are.</summary>
    public bool Look()
    {
        FollowSteps();
        bool allWell = true;
        for (int i = 0; i < _watched.Length; i++)
        {
            SimulatedBoard board = _watched[i];
            if (board.Hosted!.State != NodeState.Certified)
            {
                _unsureAt[i] = _swarm.Now;
                allWell &= board.IsMuted;
                continue;
            }

            long millis = _swarm.Now - Math.Max(_unsureAt[i], DisturbedAt);
            if (!IsStill)
            {
                allWell = false;
            }
            else if (board.IsMuted || !IsRight(i))
            {
                allWell = false;
                Worst = millis > Worst.Millis ? (millis, Describe(i)) : Worst;
            }
        }

        return allWell;
    }

    private void FollowSteps()
    {
        for (int i = 0; i < _members.Length; i++)
        {
            SwarmSettings own = _members[i].Node!.Settings;
            bool hasStepped = _members[i].Hosted!.Pose != _poses[i];
            if (hasStepped)
            {
                _poses[i] = _members[i].Hosted!.Pose;
                Disturb();
            }

            if (hasStepped || _settings[i].Right is null || _settings[i].Digest != own.Digest)
            {
                bool isInThePlan = own.Plan is not null && own.CameFrom(_swarm.SettingsInForce.Message);
                _settings[i] = (own.Digest, isInThePlan ? _referee.RightSettingsOf(_members[i]) : own);
                _truths.Clear();
            }
        }
    }

    private bool IsRight(int index)
    {
        (float area, float x, float y) = _members[index].Hosted!.Cell;
        TrueCells truth = TruthFor(index, out int row);
        return truth.HasArea(row, area) && truth.HasCentroid(row, x, y);
    }

    private string Describe(int index) => _watched[index] is { IsMuted: true } muted
        ? $"{muted.Id} is heard by nobody"
        : $"{_members[index].Id} has area {_members[index].Hosted!.Cell.Area}, "
            + $"not {TruthFor(index, out int row)[row].Area}";

    private TrueCells TruthFor(int index, out int row)
    {
        SwarmSettings settings = _settings[index].Right!;

        // Balance holds the reference agent's gain where it began, which only the nodes know.
        float? heldGain = _hasGoals ? _referee.OutlineOf(_members[index].Id)?.Reference?.Mu : null;
        if (!_truths.TryGetValue(settings.Digest, out var truth)
            || (heldGain is float g && truth.Cells.Reference?.Mu != g && settings.Reference is { HasGain: false }))
        {
            SimulatedBoard[] boards =
                [.. _members.Where((_, i) => settings.Room is null || RoomOf(i) == settings.Room)];
            var cells = new TrueCells(settings.Workspace, boards, PlaceReference(settings, heldGain));
            _truths[settings.Digest] = truth = (cells, boards);
        }

        row = Array.IndexOf(truth.Boards, _members[index]);
        return truth.Cells;
    }

    private AgentValues? PlaceReference(SwarmSettings settings, float? heldGain)
    {
        if (settings.Reference is not { } reference)
        {
            return null;
        }

        AgentValues[] agents = [.. _members.Select(board => board.Hosted!.Values)];
        float lambda = reference.HasLambda
            ? reference.Lambda
            : agents.Min(a => new Metric(a.Xx, a.Xy, a.Yy, 0).LeastEigenvalue) / 2;
        return new AgentValues(
            reference.AtMean ? agents.Average(agent => agent.X) : reference.X,
            reference.AtMean ? agents.Average(agent => agent.Y) : reference.Y,
            lambda,
            0,
            lambda,
            reference.HasGain ? reference.Gain : heldGain ?? agents.Min(agent => agent.Mu));
    }
}
