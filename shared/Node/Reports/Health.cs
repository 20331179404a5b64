using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>The counts that a node publishes about itself.</summary>
    internal sealed class Health
    {
        // Smaller changes are noise, and not worth writing the message anew.
        private const int HeapStepBytes = 256;
        private const int SignalStepDecibels = 2;

        private readonly int[] _counts = new int[HealthCodec.Count];
        private byte[]? _payload;
        private string? _state;
        private string? _sensorFault;

        internal int Solves => _counts[HealthCodec.Solves];

        internal int SolveMillis => _counts[HealthCodec.SolveMillis];

        internal int FreeHeap => _counts[HealthCodec.FreeHeap];

        /// <summary>How many messages were unusable, or skipped by the host.</summary>
        internal int Dropped => _counts[HealthCodec.Dropped];

        /// <summary>How many exceptions handlers, add-ons and the transport have thrown.</summary>
        internal int Faults => _counts[HealthCodec.Faults];

        internal void CountReconnects(int count) => Set(HealthCodec.Reconnects, count);

        internal void CountDropped(int count) => Set(HealthCodec.Dropped, Dropped + count);

        internal void CountFault() => Set(HealthCodec.Faults, Faults + 1);

        internal void CountSolve(int millis)
        {
            Set(HealthCodec.Solves, Solves + 1);
            Set(HealthCodec.SolveMillis, millis);
        }

        internal void SetBoard(int freeHeap, int signal)
        {
            SetRoughly(HealthCodec.FreeHeap, freeHeap, HeapStepBytes);
            SetRoughly(HealthCodec.Signal, signal, SignalStepDecibels);
        }

        internal void SetSensorFault(string? fault)
        {
            _payload = fault == _sensorFault ? _payload : null;
            _sensorFault = fault;
        }

        internal byte[] Encode(string state)
        {
            if (_payload == null || state != _state)
            {
                _payload = HealthCodec.Encode(_state = state, _counts, _sensorFault);
            }

            return _payload;
        }

        private void Set(int index, int value)
        {
            _counts[index] = value;
            _payload = null;
        }

        private void SetRoughly(int index, int value, int step)
        {
            int change = value - _counts[index];
            if (change >= step || change <= -step || (value == 0) != (_counts[index] == 0))
            {
                Set(index, value);
            }
        }
    }
}
