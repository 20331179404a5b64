using System;
using System.Threading;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using nanoFramework.M2Mqtt;
using nanoFramework.M2Mqtt.Messages;

namespace Hqvp.Firmware
{
    /// <summary>
    /// One attempt at a connection through M2Mqtt. A client is never used twice: it keeps the address that it first
    /// resolved, and after a failure its receiving thread spins until it is disposed of.
    /// </summary>
    internal sealed class MqttConnection
    {
        // With no gate, this is the only limit on M2Mqtt's queue for both directions.
        private const int UngatedQueue = 32;

        // The least that a well-known broker allows.
        private const int FiltersInAPacket = 8;

        // M2Mqtt needs one gap in the heap for the whole packet, and closes the connection if it finds none.
        private const int LongPayloadBytes = 128;

        private readonly MqttClient _client;
        private readonly GatedChannel? _gate;
        private readonly Node _node;
        private readonly AutoResetEvent _nodeHasWork;
        private readonly LinkMonitor _monitor = new();

        // Filters to unsubscribe from. Its lock keeps all packets in the order of the node's calls.
        private readonly StringList _leaving = new();
        private int _delivered;

        public MqttConnection(MqttClient client, Node node, AutoResetEvent nodeHasWork, IClock clock)
        {
            _client = client;
            _node = node;
            _nodeHasWork = nodeHasWork;
            KeepAlive keepAlive = new(node.Settings.HeartbeatMillis);
            _gate = GatedChannel.Install(client, keepAlive, clock);
            if (_gate == null)
            {
                Log.Write("warning: this M2Mqtt cannot be gated, so a flood can fill the heap; use 5.1.220");
                client.Settings.InflightQueueSize = UngatedQueue;
                ClientKeepAliveSeconds = keepAlive.Seconds;
            }

            client.MqttMsgPublishReceived += OnMessage;
        }

        /// <summary>The keep-alive to give the client: none, if the gate sees to it.</summary>
        public int ClientKeepAliveSeconds { get; }

        /// <summary>Whether any message has arrived.</summary>
        public bool HasHeard => _delivered != 0;

        /// <summary>Whether messages are on their way from the socket to the node.</summary>
        public bool HasBacklog => _gate is { IsBusy: true };

        private int Arrivals => _gate != null ? _gate.Arrivals : _delivered;

        /// <summary>Call every <see cref="LinkMonitor.PollMillis"/>. Returns why to give up, or null.</summary>
        public string? Poll()
        {
            ReportLosses();
            lock (_leaving)
            {
                if (_client.IsConnected)
                {
                    _gate?.PingIfDue();
                }
            }

            return !_client.IsConnected ? "connection closed"
                : _gate is { WasDenied: true } ? "the broker refused a subscription"
                : _monitor.IsSilent(Arrivals, _node.Settings.HeartbeatMillis) ? "no traffic"
                : _monitor.IsMute(_gate is { IsStalled: true }) ? "nothing can be sent"
                : null;
        }

        // Nothing is handed to a closed client, which would queue it for ever.
        public void Publish(string topic, byte[] payload, bool retain)
        {
            lock (_leaving)
            {
                SendUnsubscribe();
                if (_client.IsConnected)
                {
                    _gate?.MakeRoom();
                    if (payload.Length > LongPayloadBytes)
                    {
                        Heap.CompactIfTight();
                    }

                    _client.Publish(topic, payload, null, null, MqttQoSLevel.AtMostOnce, retain);
                }
            }
        }

        public void Subscribe(string[] filters)
        {
            lock (_leaving)
            {
                SendUnsubscribe();
                if (_client.IsConnected)
                {
                    _gate?.MakeRoom();
                    MqttQoSLevel[] atMostOnce = new MqttQoSLevel[filters.Length];
                    _client.Subscribe(filters, atMostOnce);
                }
            }
        }

        /// <summary>Notes the filter for a later packet: eight in one cost a fifth of eight packets.</summary>
        public void Unsubscribe(string filter)
        {
            lock (_leaving)
            {
                if (_leaving.Count == FiltersInAPacket)
                {
                    SendUnsubscribe();
                }

                _leaving.Add(filter);
            }
        }

        /// <summary>Holds incoming messages back until <see cref="Resume"/>.</summary>
        public void Pause() => _gate?.Pause();

        /// <summary>Lets messages in again, and sends what <see cref="Unsubscribe"/> has noted.</summary>
        public void Resume()
        {
            _gate?.Resume();
            lock (_leaving)
            {
                SendUnsubscribe();
            }
        }

        /// <summary>Closes without DISCONNECT, so the broker publishes the will.</summary>
        public void Close() => _client.Dispose();

        [OwnFrame]
        private void SendUnsubscribe()
        {
            if (_leaving.Count == 0)
            {
                return;
            }

            if (_client.IsConnected)
            {
                _gate?.MakeRoom();
                _client.Unsubscribe(_leaving.Take(_leaving.Count, room: 0));
            }

            _leaving.Clear();
        }

        // While the node solves, this waits for its lock, and the gate holds back what follows.
        private void OnMessage(object sender, MqttMsgPublishEventArgs e)
        {
            try
            {
                _delivered++;
                ReportLosses();
                _node.Receive(e.Topic, e.Message, e.Retain);
                if (_node.MillisUntilDue < NodeLoop.LongestSleepMillis)
                {
                    _nodeHasWork.Set();
                }
            }
            catch (OutOfMemoryException)
            {
                // M2Mqtt closes the connection when a handler throws; losing one message costs less.
            }
            finally
            {
                _gate?.OnDelivered();
            }
        }

        private void ReportLosses()
        {
            if (_gate is not { HasLosses: true })
            {
                return;
            }

            int shed = _gate.TakeShed();
            if (shed > 0)
            {
                _node.Missed(shed);
            }

            // These leave the node no less sure of its cell.
            for (int left = _gate.TakeRefused(); left > 0; left--)
            {
                _node.CountDropped();
            }
        }
    }
}
