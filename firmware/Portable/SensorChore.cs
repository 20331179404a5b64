using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Nodes;
using Hqvp.Sensing;

namespace Hqvp.Firmware.Portable
{
    /// <summary>Reads the sensors between the node's turns. While one measures, the node goes on.</summary>
    internal sealed class SensorChore : IChore
    {
        private const int RetryMillis = 10000;

        // The runtime's clock steps by this, so a wait can be that much shorter than was asked for.
        private const int TickMillis = 10;

        private readonly Node _node;
        private readonly Readings _readings;
        private readonly SensorSet _sensors;
        private readonly IRuntime _runtime;
        private readonly int _periodMillis;
        private int _startedAt;
        private bool _isMeasuring;

        internal SensorChore(Node node, Readings readings, SensorSet sensors, int everySeconds, IRuntime runtime)
        {
            _node = node;
            _readings = readings;
            _sensors = sensors;
            _periodMillis = 1000 * everySeconds;
            _runtime = runtime;
        }

        public int Run()
        {
            _startedAt = _isMeasuring ? _startedAt : _runtime.Milliseconds;
            Reading[]? readings = _sensors.Advance(out int waitMillis);
            _isMeasuring = readings == null;
            if (readings == null)
            {
                return waitMillis + TickMillis;
            }

            // Each round renews a value or ends it, so the lifetime only has to outlast a round that is late.
            _readings.Report(lifetimeMillis: 3 * (_periodMillis + RetryMillis), readings);
            _node.SetSensorFault(_sensors.Fault);
            int periodMillis = _periodMillis;
            if (_sensors.Fault != null)
            {
                _runtime.Log("no reading: " + _sensors.Fault);
                periodMillis = periodMillis < RetryMillis ? periodMillis : RetryMillis;
            }

            int leftMillis = _startedAt + periodMillis - _runtime.Milliseconds;
            return leftMillis > 0 ? leftMillis : 0;
        }
    }
}
