using Hqvp.Protocol;

namespace Hqvp.Tests.Simulation;

/// <summary>One connection of a board to the broker. What is on its way when it closes is lost.</summary>
internal sealed class Connection
{
    private readonly SimulatedSwarm _swarm;
    private readonly SimulatedBoard _board;
    private readonly Subscriber _subscriber;
    private readonly string _ownTopics;
    private readonly HashSet<string> _filters = [];
    private bool _closed;

    public Connection(SimulatedSwarm swarm, SimulatedBoard board)
    {
        (_swarm, _board, _subscriber) = (swarm, board, Deliver);
        _ownTopics = SimulatedSwarm.TopicOf(board.Id, "");
    }

    private bool IsOpen => !_closed && !_board.IsCutOff;

    public void Close()
    {
        _closed = true;
        foreach (string filter in _filters)
        {
            _swarm.Broker.Unsubscribe(filter, _subscriber);
        }
    }

    public void Publish(string topic, byte[] payload, bool retain)
    {
        Assert.True(topic.StartsWith(_ownTopics, StringComparison.Ordinal), topic);
        _board.Trace("publishes", topic, payload);
        _board.Processor.Charge(_board.Firmware.Publishing(topic, payload), "(M2Mqtt: a message published)");
        Send(mayStray: true, () =>
        {
            if (IsOpen && !_board.IsMuted)
            {
                _swarm.Broker.Publish(topic, payload, retain);
            }
        });
    }

    public void Subscribe(string[] filters) => Request(filters, filter =>
    {
        _board.Trace("subscribes to", filter, []);
        _filters.Add(filter);
        _swarm.Broker.Subscribe(filter, _subscriber);
    });

    public void Unsubscribe(string[] filters) => Request(filters, filter =>
    {
        _board.Trace("leaves", filter, []);
        _filters.Remove(filter);
        _swarm.Broker.Unsubscribe(filter, _subscriber);
    });

    private void Request(string[] filters, Action<string> serve)
    {
        _board.Processor.Charge(_board.Firmware.Requesting(filters.Length), "(M2Mqtt: a subscription changed)");
        Send(mayStray: false, () =>
        {
            if (IsOpen)
            {
                Array.ForEach(filters, serve);
            }
        });
    }

    // A packet leaves when the board's processor has got that far.
    private void Send(bool mayStray, Action arrive)
    {
        if (_board.Processor.Speed == Processor.Desktop)
        {
            _swarm.Carry(arrive, mayStray);
        }
        else
        {
            _swarm.After((long)Math.Ceiling(_board.Processor.MillisAhead), () => _swarm.Carry(arrive, mayStray));
        }
    }

    private void Deliver(string topic, byte[] payload, bool retained)
    {
        void Arrive()
        {
            if (IsOpen && !_board.IsDeaf)
            {
                NoteSender(topic);
                _board.Arrive(topic, payload, retained);
            }
        }

        int lag = retained && _swarm.RetainedLagMillis > 0 ? _swarm.Random.Next(_swarm.RetainedLagMillis) : 0;
        _swarm.Carry(Arrive, mayStray: true, lag);
    }

    private void NoteSender(string topic)
    {
        if (topic.Contains("/at/", StringComparison.Ordinal) && !topic.StartsWith(_ownTopics, StringComparison.Ordinal))
        {
            ReadOnlySpan<char> fromId = topic.AsSpan(SimulatedSwarm.Root.Length + Topics.Nodes.Length);
            _board.Heard.GetAlternateLookup<ReadOnlySpan<char>>().Add(fromId[..fromId.IndexOf('/')]);
        }
    }
}
