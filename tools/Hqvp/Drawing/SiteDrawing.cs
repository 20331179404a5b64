using Hqvp.Cli.Map;
using Hqvp.Cli.Planning;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Drawing;

/// <summary>
/// A site that is being drawn on the map, with the way back from each edit. The map sees it as a settled swarm whose
/// cells are those of <c>hqvp solve</c>. An edit after which it would be no scenario is refused.
/// </summary>
internal sealed class SiteDrawing : ILiveSwarm
{
    private const int MostSteps = 200;

    /// <summary>Edits of one thing that follow each other this closely, as in a drag, are undone together.</summary>
    private static readonly TimeSpan SameStep = TimeSpan.FromSeconds(1);

    private readonly Lock _lock = new();
    private readonly string _name;
    private readonly TimeProvider _clock;
    private readonly List<Sketch> _undone = [];
    private readonly List<Sketch> _earlier = [];
    private (string? Subject, long At) _lastEdit;
    private SolvedSketch _now;
    private Sketch _saved;
    private volatile string? _progress;

    /// <param name="name">What a saved file is called, without its extension.</param>
    public SiteDrawing(string name, Scenario? file, TimeProvider clock)
    {
        (_name, _clock, _saved) = (name, clock, file is null ? Sketch.Empty : Sketch.Of(file));
        _now = SolvedSketch.Of(_saved, name, before: null);
    }

    public SwarmSnapshot Snapshot => _now.Swarm;

    /// <summary>The scenario, if there is one that differs from what was last opened or saved.</summary>
    public Scenario? Unsaved => _now is var now && !ReferenceEquals(now.Sketch, _saved) ? now.Site : null;

    public DrawingView View
    {
        get
        {
            lock (_lock)
            {
                Sketch sketch = _now.Sketch;
                return new(_now.Shapes, sketch.Range, _now.Warnings, sketch.IsTraced, _progress)
                {
                    CanUndo = _earlier.Count > 0,
                    CanRedo = _undone.Count > 0,
                    IsSaved = ReferenceEquals(sketch, _saved),
                };
            }
        }
    }

    /// <summary>Returns the sketch after the edit.</summary>
    /// <param name="subject">What is edited, if many such edits in a row should be one step.</param>
    public Sketch Edit(Func<Sketch, Sketch> edit, string? subject = null)
    {
        lock (_lock)
        {
            Sketch before = _now.Sketch;
            try
            {
                _now = SolvedSketch.Of(edit(before), _name, _now);
            }
            catch (BadInputException error)
            {
                throw new BadInputException($"Nothing has changed: {error.Message.TrimEnd('.')}.");
            }

            if (subject is null || subject != _lastEdit.Subject || _clock.GetElapsedTime(_lastEdit.At) > SameStep)
            {
                _earlier.Add(before);
                _earlier.RemoveRange(0, Math.Max(0, _earlier.Count - MostSteps));
            }

            _undone.Clear();
            _lastEdit = (subject, _clock.GetTimestamp());
            return _now.Sketch;
        }
    }

    public void Undo() => Step(from: _earlier, to: _undone);

    public void Redo() => Step(from: _undone, to: _earlier);

    /// <summary>Notes that a scenario was saved from this snapshot.</summary>
    public void MarkSaved(SwarmSnapshot shown)
    {
        lock (_lock)
        {
            _saved = ReferenceEquals(shown, _now.Swarm) ? _now.Sketch : _saved;
        }
    }

    /// <summary>Replaces the last plan's sensors by a new plan's. Those that the user has touched stay.</summary>
    /// <param name="count">How many there should be in all.</param>
    /// <param name="covered">The part of the floor to cover, from 0 to 1.</param>
    public async Task PlanAsync(int? count, double? covered, CancellationToken cancel)
    {
        Sketch asked = _now.Sketch;
        Sketch kept = asked.WithoutPlan();
        Scenario site = kept.ToScenario() ?? throw new BadInputException("Draw a room first.");
        if (covered is not null && asked.Range is null)
        {
            throw new BadInputException("Give the range of a sensor first. With no limit, one covers its whole room.");
        }

        if (count <= site.Agents.Count)
        {
            throw new BadInputException(
                $"You have placed {Names.Count(site.Agents.Count, "sensor")}. Ask for more, or remove some.");
        }

        try
        {
            PlacementRequest request = new(count - site.Agents.Count, covered, asked.Range);
            Plan plan = await Task.Run(() => Placement.Run(site, request, text => _progress = text, cancel), cancel);
            Edit(now => ReferenceEquals(now, asked)
                ? kept.WithPlan(plan.Partition.Outcome.Agents)
                : throw new BadInputException("the site was edited while the planner worked, so plan again"));
        }
        finally
        {
            _progress = null;
        }
    }

    public Task SetNodeAsync(string id, NodeChange change, CancellationToken cancel) =>
        Task.FromResult(Edit(sketch => sketch.WithChange(id, change), subject: id));

    public Task<string> AddNodeAsync(Point at, CancellationToken cancel) =>
        Task.FromResult(Edit(sketch => sketch.WithNewSensor(at)).Content.Agents[^1].Id);

    public Task RemoveNodeAsync(string id, CancellationToken cancel) =>
        Task.FromResult(Edit(sketch => sketch.WithSensor(id, _ => null)));

    public Task SetDensityAsync(DensityMap? density, CancellationToken cancel) =>
        Task.FromResult(Edit(sketch => sketch.WithDensity(density), subject: $"${density?.Peaks.Count} peaks"));

    public Task SetGoalAsync(string goal, CancellationToken cancel) => throw NotRunning();

    public Task SetPowerAsync(string id, bool on, CancellationToken cancel) => throw NotRunning();

    public Task<string> PublishEventAsync(double x, double y, CancellationToken cancel) => throw NotRunning();

    private static BadInputException NotRunning() =>
        new("This is a drawing. Save it, and run it with 'hqvp swarm FILE'.");

    private void Step(List<Sketch> from, List<Sketch> to)
    {
        lock (_lock)
        {
            if (from is [.., var next])
            {
                to.Add(_now.Sketch);
                from.RemoveAt(from.Count - 1);
                (_now, _lastEdit) = (SolvedSketch.Of(next, _name, _now), default);
            }
        }
    }
}
