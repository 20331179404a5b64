namespace Hqvp.Tests.Simulation;

/// <summary>The loop that a firmware runs round its node.</summary>
internal interface IFirmware
{
    /// <summary>Null while the board is not connected.</summary>
    void Use(SimulatedSocket? socket);

    /// <summary>Does one turn, and returns how long to wait for a message before the next.</summary>
    int Turn();
}

/// <summary>The node's thread on a board that takes time: it gives the firmware its turns in virtual time.</summary>
internal sealed class BoardThread
{
    private readonly SimulatedSwarm _swarm;
    private readonly SimulatedBoard _board;
    private readonly IFirmware _firmware;
    private readonly Action _turn, _work;
    private SimulatedSocket? _socket;
    private long _turnAt = long.MaxValue;
    private int _waitMillis;

    public BoardThread(SimulatedSwarm swarm, SimulatedBoard board, IFirmware firmware)
    {
        (_swarm, _board, _firmware, _turn) = (swarm, board, firmware, Turn);
        _work = () => _waitMillis = firmware.Turn();
        Wake();
    }

    /// <summary>Called after each turn.</summary>
    public event Action? Turned;

    /// <summary>Messages that were thrown away unread.</summary>
    public int Skipped { get; set; }

    /// <summary>The longest that a message has waited to be read.</summary>
    public long LongestWaitMillis { get; set; }

    private long BoardTime => _swarm.Now + (long)_board.Processor.MillisAhead;

    public void Use(Connection? connection) =>
        _firmware.Use(_socket = connection is null ? null : new SimulatedSocket(_swarm, _board, connection));

    public void Arrive(string topic, byte[] payload, bool retained)
    {
        _socket!.Add(topic, payload, retained);
        Wake();
    }

    /// <summary>Something has happened that may give the node work.</summary>
    public void Wake() => TurnAt(BoardTime);

    private void TurnAt(long time)
    {
        if (time < _turnAt)
        {
            _turnAt = time;
            _swarm.After(time - _swarm.Now, _turn);
        }
    }

    private void Turn()
    {
        if (_board.Loop == this && _swarm.Now == _turnAt)
        {
            _board.Processor.Run(_work);
            _turnAt = long.MaxValue;
            TurnAt(BoardTime + (_socket is { IsEmpty: false } ? 0 : _waitMillis));
            Turned?.Invoke();
        }
    }
}
