using System;
using System.IO;
using System.Security.Cryptography.X509Certificates;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using nanoFramework.M2Mqtt;
using nanoFramework.M2Mqtt.Exceptions;
using nanoFramework.M2Mqtt.Messages;

namespace Hqvp.Firmware
{
    /// <summary>
    /// One attempt at a connection through M2Mqtt. A client is never used twice: it keeps the address that it first
    /// resolved, and after a failure its receiving thread spins until it is disposed of.
    /// </summary>
    internal sealed class MqttConnection : IDisposable
    {
        // M2Mqtt's one queue for both directions has no limit by default.
        private const int QueuedMessages = 128;

        // The broker sends the will after one and a half of these, just before peers would time the node out.
        private const int KeepAliveSeconds = 8;

        // MQTT 3.1.1 return codes; M2Mqtt's enum names only those of MQTT 5.
        private const int NoAnswer = -1;
        private const int BadLogin = 4;
        private const int NotAuthorized = 5;

        private readonly BoardSettings _settings;
        private readonly Inbox _inbox;
        private readonly IClock _clock;
        private readonly MqttClient _client;
        private readonly LinkMonitor _monitor = new();
        private bool _wasRefused;

        public MqttConnection(BoardSettings settings, X509Certificate? authority, Inbox inbox, IClock clock)
        {
            _settings = settings;
            _inbox = inbox;
            _clock = clock;
            MqttSslProtocols protocol = settings.UseTls ? MqttSslProtocols.TLSv1_2 : MqttSslProtocols.None;
            try
            {
                _client = new MqttClient(settings.Host, settings.Port, settings.UseTls, authority, null, protocol);
            }
            catch
            {
                throw new IOException("cannot look up " + settings.Host);
            }

            _client.Settings.InflightQueueSize = QueuedMessages;
            _client.MqttMsgPublishReceived += OnMessage;
            _client.MqttMsgSubscribed += OnSubscribed;
            _client.MqttMsgUnsubscribed += (_, e) => OnAnswer(e.MessageId);
        }

        /// <summary>Whether any message has arrived.</summary>
        public bool HasHeard { get; private set; }

        /// <summary>Connects with a retained will, or throws with the reason why it could not.</summary>
        public void Open(string clientId, string willTopic, string will)
        {
            // A broker that refuses also hangs up, and Connect then often throws instead of returning the code.
            int code = NoAnswer;
            _client.ConnectionOpened += (_, e) => code = (int)e.Message.ReturnCode;
            try
            {
                _client.Connect(
                    clientId,
                    _settings.User,
                    _settings.Password,
                    willRetain: true,
                    MqttQoSLevel.AtMostOnce,
                    willFlag: true,
                    willTopic,
                    will,
                    cleanSession: true,
                    KeepAliveSeconds);
            }
            catch (MqttConnectionException)
            {
                throw new IOException("nothing answers at " + _settings.Host + ":" + _settings.Port.ToString()
                    + (_settings.UseTls ? ", or the CA does not vouch for it under that name" : string.Empty));
            }
            catch (MqttCommunicationException)
            {
                // The code, or the lack of one, says why.
            }

            if (!_client.IsConnected)
            {
                throw new IOException(code switch
                {
                    BadLogin or NotAuthorized => "the broker refused the user name or password",
                    NoAnswer => "the port is open, but no MQTT broker answers; does it want TLS?",
                    _ => "the broker hung up with code " + code.ToString(),
                });
            }

            _monitor.OnHeard(_clock.Milliseconds);
        }

        /// <summary>Why the connection should be given up, or null.</summary>
        public string? FindFault(int heartbeatMillis)
        {
            lock (_monitor)
            {
                return !_client.IsConnected ? "connection closed"
                    : _wasRefused ? "the broker refused a subscription"
                    : _monitor.FindFault(_clock.Milliseconds, heartbeatMillis);
            }
        }

        public void Publish(string topic, byte[] payload, bool retain)
        {
            // M2Mqtt would queue it.
            if (_client.IsConnected)
            {
                _client.Publish(topic, payload, null, null, MqttQoSLevel.AtMostOnce, retain);
            }
        }

        public void Subscribe(string[] filters)
        {
            // Under the lock, so that the answer cannot come before the request is noted.
            lock (_monitor)
            {
                if (_monitor.MaySubscribe(filters))
                {
                    MqttQoSLevel[] atMostOnce = new MqttQoSLevel[filters.Length];
                    _monitor.OnSent(_client.Subscribe(filters, atMostOnce), null, _clock.Milliseconds);
                }
            }
        }

        public void Unsubscribe(string filter)
        {
            lock (_monitor)
            {
                _monitor.OnSent(_client.Unsubscribe(new[] { filter }), filter, _clock.Milliseconds);
            }
        }

        /// <summary>Closes without DISCONNECT, so the broker publishes the will.</summary>
        public void Dispose() => _client.Dispose();

        private void OnMessage(object sender, MqttMsgPublishEventArgs e)
        {
            _monitor.OnHeard(_clock.Milliseconds);
            HasHeard = true;
            try
            {
                _inbox.Add(e.Topic, e.Message);
            }
            catch (OutOfMemoryException)
            {
                // M2Mqtt closes the connection when a handler throws; losing one message costs less.
            }
        }

        private void OnSubscribed(object sender, MqttMsgSubscribedEventArgs e)
        {
            OnAnswer(e.MessageId);
            foreach (MqttQoSLevel granted in e.GrantedQoSLevels)
            {
                _wasRefused |= granted == MqttQoSLevel.GrantedFailure;
            }
        }

        private void OnAnswer(int packetId)
        {
            lock (_monitor)
            {
                _monitor.OnAnswer(packetId);
            }
        }
    }
}
