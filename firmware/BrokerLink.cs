using System;
using System.Threading;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using nanoFramework.M2Mqtt;

namespace Hqvp.Firmware
{
    /// <summary>
    /// The node's transport: keeps a connection to the broker up. Connecting blocks, so it has a thread, which ends
    /// with the attempt that succeeds; a thread that only waited would cost a kilobyte of heap.
    /// </summary>
    internal sealed class BrokerLink : ITransport, IPacksHeap
    {
        private readonly Broker _broker;
        private readonly Wifi _wifi;
        private readonly Watchdog _watchdog;
        private readonly IClock _clock;
        private readonly Backoff _backoff;
        private readonly AutoResetEvent _nodeHasWork = new(false);
        private MqttConnection? _connection;
        private bool _isConnecting;
        private int _connectedAt;

        public BrokerLink(Broker broker, Wifi wifi, Watchdog watchdog, IClock clock, Backoff backoff)
        {
            _broker = broker;
            _wifi = wifi;
            _watchdog = watchdog;
            _clock = clock;
            _backoff = backoff;
        }

        /// <summary>Whether messages are on their way from the socket to the node.</summary>
        public bool HasBacklog => _connection is { HasBacklog: true };

        /// <summary>The Wi-Fi network's strength in dBm, or 0.</summary>
        public int Signal => _wifi.Signal;

        public void Publish(string topic, byte[] payload, bool retain) => _connection?.Publish(topic, payload, retain);

        public void Subscribe(string[] filters) => _connection?.Subscribe(filters);

        public void Unsubscribe(string filter) => _connection?.Unsubscribe(filter);

        public void PackHeap() => Heap.CompactIfTight();

        /// <summary>Call before a tick, so that the heap need not hold an incoming message as well.</summary>
        public void Pause() => _connection?.Pause();

        /// <summary>Call after a tick.</summary>
        public void Resume() => _connection?.Resume();

        /// <summary>Sleeps for this long, or until a message or a new connection gives the node work.</summary>
        [OwnFrame]
        public void WaitForWork(int millis) => _nodeHasWork.WaitOne(millis, false);

        /// <summary>Call every <see cref="LinkMonitor.PollMillis"/>. Connects, at first and after a loss.</summary>
        public void Poll(Node node)
        {
            if (_isConnecting)
            {
                return;
            }

            if (_connection != null)
            {
                string? fault = _connection.Poll();
                if (fault == null)
                {
                    _watchdog.FeedLink(_connection.HasHeard);
                    return;
                }

                Log.Write("link lost: " + fault);
            }

            StartConnecting(node);
        }

        private void StartConnecting(Node node)
        {
            _isConnecting = true;
            new Thread(() => Reconnect(node)).Start();
        }

        private void Reconnect(Node node)
        {
            try
            {
                if (_connection != null)
                {
                    int upMillis = _clock.Milliseconds - _connectedAt;
                    node.Disconnected();
                    Close();
                    Thread.Sleep(_backoff.NextDelay(upMillis));
                }

                while (!TryConnect(node))
                {
                    Thread.Sleep(_backoff.NextDelay(upMillis: 0));
                }
            }
            catch (OutOfMemoryException)
            {
                // The next poll starts over.
            }
            finally
            {
                _isConnecting = false;
            }
        }

        private bool TryConnect(Node node)
        {
            _watchdog.FeedLink(hears: false);
            try
            {
                _wifi.Join();
                MqttClient client = _broker.CreateClient();
                _connection = new MqttConnection(client, node, _nodeHasWork, _clock);
                _broker.LogIn(
                    client,
                    LinkMonitor.ClientId(node.Id, Wifi.HardwareAddress),
                    node.StatusTopic,
                    node.Will,
                    _connection.ClientKeepAliveSeconds);
            }
            catch (Exception e)
            {
                Close();
                Log.Write("cannot connect: " + e.Message);
                return false;
            }

            Log.Write("connected to " + _broker.Host);
            Heap.Compact();
            _connectedAt = _clock.Milliseconds;
            node.Connected();
            _nodeHasWork.Set();
            return true;
        }

        private void Close()
        {
            _connection?.Close();
            _connection = null;
        }
    }
}
