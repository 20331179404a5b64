using System;
using System.Threading;
using Hqvp.Board;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Nodes;
using Hqvp.Sensing;

namespace Hqvp.Firmware.Sensors
{
    /// <summary>Reads the sensors on a thread of their own, so that the node never waits for one.</summary>
    internal sealed class SensorLoop
    {
        private const int RetryMillis = 10000;
        private const int ShortestPauseMillis = 200;

        // A fault ends a value at once. The lifetime ends it if this thread hangs, as in a user's driver.
        private const int PeriodsPerLifetime = 3;

        private readonly Node _node;
        private readonly Readings _readings;
        private readonly SensorSet _sensors;
        private readonly int _periodMillis;

        public SensorLoop(Node node, Readings readings, SensorSet sensors, int everySeconds)
        {
            _node = node;
            _readings = readings;
            _sensors = sensors;
            _periodMillis = 1000 * everySeconds;
            _readings.LifetimeMillis = PeriodsPerLifetime * (_periodMillis + RetryMillis);
        }

        public void Start() => new Thread(Run).Start();

        [OwnFrame]
        private void Run()
        {
            while (true)
            {
                long started = Environment.TickCount64;
                int period = TryReport() || _periodMillis < RetryMillis ? _periodMillis : RetryMillis;
                int left = period - (int)(Environment.TickCount64 - started);
                Thread.Sleep(left > ShortestPauseMillis ? left : ShortestPauseMillis);
            }
        }

        [OwnFrame]
        private bool TryReport()
        {
            string? fault;
            try
            {
                _readings.Report(_sensors.Read());
                fault = _sensors.Fault;
            }
            catch (Exception e)
            {
                fault = e.Message;
            }

            _node.SetSensorFault(fault);
            if (fault != null)
            {
                Log.Write("no reading: " + fault);
            }

            return fault == null;
        }
    }
}
