using System;
using Hqvp.Board;
using Hqvp.Nodes;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// Keeps a connection to the broker up. An attempt waits for seconds, so it has a thread, which ends with it; a
    /// thread that stayed would cost a kilobyte of heap. All else happens on the node's.
    /// </summary>
    internal sealed class BrokerLink : IChore
    {
        private const int AttemptPollMillis = 100;

        private readonly Node _node;
        private readonly Broker _broker;
        private readonly Inbox _inbox;
        private readonly Outbox _outbox;
        private readonly Backoff _backoff;
        private readonly Watchdog _watchdog;
        private readonly IRuntime _runtime;
        private Stage _stage;
        private LinkMonitor? _monitor;
        private MqttConnection? _connection;
        private int _connectedAt;

        internal BrokerLink(
            Node node, Broker broker, Inbox inbox, Outbox outbox, Backoff backoff, Watchdog watchdog, IRuntime runtime)
        {
            _node = node;
            _broker = broker;
            _inbox = inbox;
            _outbox = outbox;
            _backoff = backoff;
            _watchdog = watchdog;
            _runtime = runtime;
        }

        private enum Stage
        {
            Down,
            Attempting,
            Attempted,
            Up,
        }

        public int Run() => _stage switch
        {
            Stage.Down => StartAttempt(),
            Stage.Attempting => AttemptPollMillis,
            Stage.Attempted => _connection is { } connection ? Begin(connection) : BackOff(upMillis: 0),
            _ => Supervise(_connection!),
        };

        private int StartAttempt()
        {
            _watchdog.FeedLink(hears: false);
            _monitor = new LinkMonitor(_node.Settings.HeartbeatMillis);
            _stage = Stage.Attempting;
            try
            {
                _runtime.Start(Attempt);
            }
            catch (Exception)
            {
                _stage = Stage.Down;
                throw;
            }

            return AttemptPollMillis;
        }

        private void Attempt()
        {
            try
            {
                _connection = _broker.Connect(_node.Id, _node.StatusTopic, _node.Will, _monitor!.KeepAliveSeconds);
            }
            catch (OutOfMemoryException)
            {
                _watchdog.CountShortage();
            }
            catch (Exception e)
            {
                _runtime.Log("cannot connect: " + e.Message);
            }
            finally
            {
                _stage = Stage.Attempted;
            }
        }

        private int Begin(MqttConnection connection)
        {
            _stage = Stage.Up;
            _connectedAt = _runtime.Milliseconds;
            _inbox.Connection = connection;
            _outbox.Use(connection);
            _node.Connected();
            _runtime.Log("connected to " + _broker.Host);
            return LinkMonitor.PollMillis;
        }

        private int Supervise(MqttConnection connection)
        {
            LinkMonitor monitor = _monitor!;
            bool isPingDue = monitor.IsPingDue(connection.Departures, _runtime.Milliseconds);
            if (isPingDue || _outbox.IsStalled)
            {
                _outbox.Flush(_node.SyncRoot, isPingDue);
            }

            string? fault = connection.Fault
                ?? (monitor.IsSilent(connection.Arrivals, _node.Settings.HeartbeatMillis) ? "no traffic"
                : monitor.IsMute(_outbox.IsStalled) ? "nothing can be sent"
                : null);
            if (fault == null)
            {
                // The first arrival was the CONNACK.
                _watchdog.FeedLink(hears: connection.Arrivals != 1);
                return LinkMonitor.PollMillis;
            }

            // With no DISCONNECT, so that the broker publishes the will.
            _node.Disconnected();
            _outbox.Use(null);
            _inbox.Connection = _connection = null;
            int delayMillis = BackOff(upMillis: _runtime.Milliseconds - _connectedAt);
            connection.Channel.Close();
            _runtime.Log("link lost: " + fault);
            return delayMillis;
        }

        private int BackOff(int upMillis)
        {
            _stage = Stage.Down;
            return _backoff.NextDelay(upMillis);
        }
    }
}
