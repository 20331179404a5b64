using System;
using System.IO;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Protocol;
using Hqvp.Sensing;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// A board on a battery, from its boot to its next deep sleep. It builds no node: it reads its sensors and leaves
    /// one retained report, from which hqvp runs the node.
    /// </summary>
    internal sealed class Probe
    {
        /// <summary>From the start of a wake. It leaves two seconds for the boot and for falling asleep.</summary>
        internal const int GiveUpMillis = 18000;

        /// <summary>After a power-up or a reset, so that it can be provisioned again.</summary>
        internal const int StayAwakeMillis = 120000;

        internal const int LeastSeconds = 10, MostSeconds = 86400;

        // The period doubles from the third failure in a row on, up to eight times.
        private const int ForgivenFailures = 2, MostDoublings = 3;

        // The radio's current pulls a flat battery down until the chip resets, and the reset starts the radio again.
        private const int ResetsOfAFlatBattery = 3;

        private const int LeastSleepMillis = 1000;
        private const int KeepAliveSeconds = 30;

        private readonly string _id, _reportTopic, _commandTopic;
        private readonly int _provisionedSeconds;
        private readonly SensorSet _sensors;
        private readonly Broker _broker;
        private readonly ProbeMemory _memory;
        private readonly IRuntime _runtime;
        private Reading[] _readings = new Reading[0];
        private string? _fault;
        private int _wokeAt;
        private bool _isDelivered;

        internal Probe(BoardSettings settings, SensorSet sensors, Broker broker, ProbeMemory memory, IRuntime runtime)
        {
            string own = Topics.Root(settings.Swarm) + Topics.Nodes + settings.Id;
            _id = settings.Id;
            _reportTopic = own + "/report";
            _commandTopic = own + "/sleep/set";
            _provisionedSeconds = settings.EverySeconds;
            _sensors = sensors;
            _broker = broker;
            _memory = memory;
            _runtime = runtime;
        }

        private int EverySeconds => _memory.CommandedSeconds > 0 ? _memory.CommandedSeconds : _provisionedSeconds;

        private int PeriodMillis
        {
            get
            {
                int doublings = _memory.Failures - ForgivenFailures;
                doublings = doublings < 0 ? 0 : doublings > MostDoublings ? MostDoublings : doublings;
                int seconds = EverySeconds << doublings;
                return 1000 * (seconds < MostSeconds ? seconds : MostSeconds);
            }
        }

        /// <summary>Call it once, with a clock that began at the boot. Returns how long to sleep deeply.</summary>
        internal int Run(bool wokeByTimer)
        {
            if (wokeByTimer)
            {
                Report();
            }
            else
            {
                StayAwake();
            }

            _sensors.Rest();
            int restMillis = _wokeAt + PeriodMillis - _runtime.Milliseconds;
            return restMillis > LeastSleepMillis ? restMillis : LeastSleepMillis;
        }

        private void StayAwake()
        {
            _runtime.Log("probe " + _id + " starts, and stays awake for 2 minutes");
            if (_memory.Resets >= ResetsOfAFlatBattery)
            {
                _runtime.Log("it was reset three times while reporting: is the battery flat?");
                _memory.Failures += _memory.Resets;
                _memory.Resets = 0;
                _memory.SaveIfChanged();
            }
            else
            {
                _memory.Resets++;
                _memory.SaveIfChanged();
                for (Report(); _wokeAt + PeriodMillis < StayAwakeMillis; Report())
                {
                    SleepUntil(_wokeAt + PeriodMillis);
                    _wokeAt = _runtime.Milliseconds;
                }
            }

            SleepUntil(StayAwakeMillis);
        }

        private void SleepUntil(int time)
        {
            int millis = time - _runtime.Milliseconds;
            _runtime.Sleep(millis > 0 ? millis : 0);
        }

        // The sensors go first: the radio warms the board, and disturbs its ADC.
        private void Report()
        {
            _readings = _sensors.Read();
            _fault = _sensors.Fault;
            if (_fault != null)
            {
                _runtime.Log(_fault);
            }

            _isDelivered = false;
            int leftMillis = _wokeAt + GiveUpMillis - _runtime.Milliseconds;
            _runtime.RunWithin(Deliver, leftMillis > 0 ? leftMillis : 0);
            _runtime.Log(_isDelivered ? "reported" : "gave up on this report");
            _memory.Failures = _isDelivered ? 0 : _memory.Failures + 1;
            _memory.Resets = 0;
            _memory.SaveIfChanged();
        }

        // Only the report's echo proves that the broker has it: one that an access list drops is acknowledged too.
        private void Deliver()
        {
            MqttConnection? connection = null;
            try
            {
                connection = _broker.Connect(_id, willTopic: null, will: null, KeepAliveSeconds);
                IMqttChannel channel = connection.Channel;
                connection.Send(channel.EncodeSubscribe(connection.PacketId, new[] { _commandTopic, _reportTopic }));
                bool isOutdated;
                do
                {
                    connection.Send(channel.EncodePublish(_reportTopic, EncodeReport(), retain: true));
                    isOutdated = ObeyUntilEcho(connection);
                    _isDelivered = true;
                }
                while (isOutdated);

                connection.SendBare(MqttConnection.Disconnect);
            }
            catch (Exception e)
            {
                _runtime.Log("cannot report: " + e.Message);
            }
            finally
            {
                connection?.Channel.Close();
            }
        }

        /// <summary>Returns whether a command has changed what the report should say.</summary>
        private bool ObeyUntilEcho(MqttConnection connection)
        {
            bool isOutdated = false;
            while (connection.Fault == null && connection.Channel.WaitForData(Broker.AnswerMillis))
            {
                int firstByte = connection.ReadHeader();
                if ((firstByte & MqttConnection.TypeMask) != MqttConnection.Publish
                    || connection.UnreadBytes > Inbox.MaxMessageBytes)
                {
                    connection.ReadAnswer(firstByte);
                    continue;
                }

                byte[] payload = connection.Channel.DecodePublish(firstByte, connection, out string topic);
                if (topic == _commandTopic)
                {
                    isOutdated |= payload.Length > 0 && Obey(payload);
                }
                else if ((firstByte & MqttConnection.RetainFlag) == 0)
                {
                    return isOutdated;
                }
            }

            throw new IOException(connection.Fault ?? "the broker did not pass the report on; may this login publish?");
        }

        private bool Obey(byte[] command)
        {
            JsonReader json = new(command);
            bool isEvery = json.Next() && json.Key == "every" && json.Text == null;
            int seconds = 0, before = EverySeconds;
            bool isValid = isEvery && (json.Raw == "null"
                || (int.TryParse(json.Raw, out seconds) && seconds is >= LeastSeconds and <= MostSeconds));
            if (!isValid || json.Next() || json.Failed)
            {
                // Nobody watches a probe's console.
                _fault = (_sensors.Fault == null ? "" : _sensors.Fault + "; ") + "sleep/set: give every, 10 to 86400";
                return true;
            }

            _memory.CommandedSeconds = seconds;
            return EverySeconds != before;
        }

        private byte[] EncodeReport()
        {
            JsonWriter readings = new();
            foreach (Reading reading in _readings)
            {
                readings.Number(reading.Name, reading.Value);
                if (reading.Unit.Length > 0)
                {
                    readings.Text(reading.Name + ".unit", reading.Unit);
                }
            }

            JsonWriter report = new JsonWriter().Whole("every", EverySeconds);
            long time = _runtime.UnixSeconds;
            if (time != 0)
            {
                report.Raw("time", time.ToString());
            }

            report.Whole("failures", _memory.Failures).Whole("awakeMillis", _runtime.Milliseconds - _wokeAt);
            if (_fault != null)
            {
                report.Text("fault", _fault);
            }

            return report.Raw("readings", readings.ToString()).ToBytes();
        }
    }
}
