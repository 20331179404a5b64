using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Simulation;

/// <summary>A model of a released firmware round its node, which ran on the threads of M2Mqtt's client.</summary>
internal sealed class ReleasedFirmware(SimulatedBoard board, IHostedNode node) : IFirmware
{
    private SimulatedSocket? _socket;
    private int _tickAt = board.Processor.Milliseconds, _emptyAt;

    private Processor Processor => board.Processor;

    public void Use(SimulatedSocket? socket) => (_socket, _emptyAt) = (socket, Processor.Milliseconds);

    public int Turn()
    {
        if (_socket is { IsEmpty: false } && Processor.Milliseconds - _tickAt < NodeLoop.LongestYieldMillis)
        {
            Read(_socket);
        }
        else if (Processor.Milliseconds - _tickAt >= 0)
        {
            Processor.Charge(FirmwareModel.ReleasedTurn, "(firmware: waking)");
            node.Tick();
            _tickAt = Processor.Milliseconds + NodeLoop.LongestWaitMillis;
        }

        int now = Processor.Milliseconds;
        _emptyAt = _socket is { IsEmpty: false } ? _emptyAt : now;
        _tickAt = now + Math.Min(_tickAt - now, node.MillisUntilDue);
        return Math.Max(0, _tickAt - now);
    }

    private void Read(SimulatedSocket socket)
    {
        (string topic, byte[] payload, bool retained, _) = socket.Take();
        if (Processor.Milliseconds - _emptyAt > Backlog.ShedAfterMillis)
        {
            Processor.Charge(FirmwareModel.ReleasedSkipping, "(firmware: a message skipped)");
            board.Loop!.Skipped++;
            node.Missed(1);
        }
        else
        {
            Processor.Charge(board.Firmware.Receiving(topic, payload), "(M2Mqtt: a message received)");
            node.Receive(topic, payload, retained);
        }
    }
}
