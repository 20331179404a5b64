using System.Collections.Immutable;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Nodes;
using Hqvp.Sensing;
using Measured = Hqvp.Sensing.Reading;
using Reading = Hqvp.Cli.Swarms.Reading;

namespace Hqvp.Cli.Sensing;

/// <summary>
/// A virtual node's stand-in for a sensor. It holds the scenario's values, or those that a command or a device gives
/// it, across the node's power cuts.
/// </summary>
internal sealed class VirtualSensor
{
    /// <summary>In seconds. A node counts milliseconds in 31 bits.</summary>
    public const double LongestLifetime = 2_000_000;

    private ImmutableSortedDictionary<string, Held> _values =
        ImmutableSortedDictionary.Create<string, Held>(StringComparer.Ordinal);

    private volatile Reporter? _reporter;

    public VirtualSensor(Agent agent)
    {
        try
        {
            Replace(Reading.AllOf(agent));
        }
        catch (ArgumentException error)
        {
            throw new BadInputException($"The readings of {agent.Id} do not fit a node: {error.Message}.");
        }
    }

    public void AttachTo(Node node) => _reporter = new(this, node);

    public void Replace(IReadOnlyDictionary<string, Reading> readings) => Change(values => values.Clear().AddRange(
        readings.Select(one => KeyValuePair.Create(
            one.Key, new Held(new(one.Key, (float)one.Value.Value, one.Value.Unit))))));

    /// <exception cref="ArgumentException">The command cannot be obeyed whole.</exception>
    private static ImmutableSortedDictionary<string, Held> Obey(
        FlatJson command, ImmutableSortedDictionary<string, Held> values)
    {
        foreach (string name in command.Keys.Where(key => key.Split('.') is not [_, "unit" or "lifetime"]))
        {
            if (command.IsNull(name))
            {
                values = values.Remove(name);
                continue;
            }

            double value = command.Number(name) ?? throw new ArgumentException("a value is a number or null");
            string unit = command.Text($"{name}.unit") ?? values.GetValueOrDefault(name)?.Reading.Unit ?? "";
            long? expiry = !command.Keys.Contains($"{name}.lifetime") || command.IsNull($"{name}.lifetime") ? null
                : command.Number($"{name}.lifetime") is > 0 and <= LongestLifetime and double seconds
                    ? Environment.TickCount64 + (long)(1000 * seconds)
                : throw new ArgumentException("a lifetime is out of range");
            values = values.SetItem(name, new(new(name, (float)value, unit), expiry));
        }

        return values;
    }

    private void Change(Func<ImmutableSortedDictionary<string, Held>, ImmutableSortedDictionary<string, Held>> change)
    {
        ImmutableInterlocked.Update(ref _values, values =>
            change(values.RemoveRange(values.Where(one => one.Value.MillisLeft <= 0).Select(one => one.Key)))
                is { Count: <= Readings.MaxNames } changed
                ? changed
                : throw new ArgumentException($"a node reports at most {Readings.MaxNames} names"));
        _reporter?.Wake();
    }

    /// <param name="Expiry">On <see cref="Environment.TickCount64"/>; null for a value that stays.</param>
    private sealed record Held(Measured Reading, long? Expiry = null)
    {
        public int MillisLeft =>
            Expiry is long expiry ? int.CreateSaturating(expiry - Environment.TickCount64) : int.MaxValue;
    }

    /// <summary>
    /// Gives one node the values. A node that has never had any gets no <see cref="Readings"/>, and so sends nothing
    /// about them, unless there are rooms: it then tells the swarm that its room is not empty.
    /// </summary>
    private sealed class Reporter : IAddOn
    {
        private readonly VirtualSensor _sensor;
        private readonly Node _node;
        private ImmutableSortedDictionary<string, Held>? _reported;
        private Readings? _readings;

        public Reporter(VirtualSensor sensor, Node node)
        {
            (_sensor, _node) = (sensor, node);
            Report();
            node.Attach(this, $"node/{node.Id}/{ReadingMessages.SetLeaf}");
        }

        public void Wake() => _node.Sleep(this, 0);

        public void Receive(string topic, byte[] payload)
        {
            try
            {
                if (!_node.IsRetained && FlatJson.Parse(payload) is { } command)
                {
                    _sensor.Change(values => Obey(command, values));
                    return;
                }
            }
            catch (ArgumentException)
            {
                // Counted below, like any other command that cannot be obeyed whole.
            }

            _node.CountDropped();
        }

        public void Tick(int now)
        {
            _node.Sleep(this, int.MaxValue);
            Report();
        }

        private void Report()
        {
            ImmutableSortedDictionary<string, Held> values = Volatile.Read(ref _sensor._values);
            _readings ??= values.IsEmpty && _node.Settings.Plan is null ? null : new Readings(_node);
            if (_readings is null || ReferenceEquals(values, _reported))
            {
                return;
            }

            foreach (string name in _reported?.Keys.Except(values.Keys) ?? [])
            {
                _readings.Withdraw(name);
            }

            foreach (Held held in values.Values)
            {
                if (held.MillisLeft is > 0 and int left)
                {
                    _readings.Report(left, held.Reading);
                }
            }

            _reported = values;
        }
    }
}
