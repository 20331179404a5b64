using System;
using System.IO;
using System.Security.Cryptography.X509Certificates;
using System.Threading;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Firmware
{
    /// <summary>The node's transport: keeps a connection to the broker up, on a thread of its own.</summary>
    internal sealed class BrokerLink : ITransport
    {
        private const int PollMillis = 100;
        private const int EarliestTrueYear = 2025;

        private readonly BoardSettings _settings;
        private readonly X509Certificate? _authority;
        private readonly Wifi _wifi;
        private readonly Inbox _inbox;
        private readonly Watchdog _watchdog;
        private readonly IClock _clock;
        private readonly Backoff _backoff;
        private MqttConnection? _connection;

        public BrokerLink(
            BoardSettings settings, Wifi wifi, Inbox inbox, Watchdog watchdog, IClock clock, Backoff backoff)
        {
            _settings = settings;
            _authority = settings.UseTls ? ReadAuthority() : null;
            _wifi = wifi;
            _inbox = inbox;
            _watchdog = watchdog;
            _clock = clock;
            _backoff = backoff;
        }

        public void Publish(string topic, byte[] payload, bool retain) => _connection?.Publish(topic, payload, retain);

        public void Subscribe(string[] filters) => _connection?.Subscribe(filters);

        public void Unsubscribe(string filter) => _connection?.Unsubscribe(filter);

        /// <summary>Connects, watches the connection and connects again, for ever.</summary>
        public void Run(Node node)
        {
            while (true)
            {
                _watchdog.FeedLink(hears: false);
                int upMillis = 0;
                try
                {
                    upMillis = Attempt(node);
                }
                catch (Exception e)
                {
                    Log.Write("cannot connect: " + e.Message);
                }

                Thread.Sleep(_backoff.NextDelay(upMillis));
            }
        }

        private static X509Certificate ReadAuthority()
        {
            try
            {
                return new X509Certificate(File.ReadAllText(BoardSettings.CaPath));
            }
            catch
            {
                throw new IOException("tls needs a PEM certificate in " + BoardSettings.CaPath);
            }
        }

        // Returns how long the connection lasted.
        private int Attempt(Node node)
        {
            _wifi.Join();
            if (_settings.UseTls && DateTime.UtcNow.Year < EarliestTrueYear)
            {
                throw new IOException("TLS needs the date, and no time server has answered yet");
            }

            using MqttConnection connection = new(_settings, _authority, _inbox, _clock);
            connection.Open(LinkMonitor.ClientId(node.Id, Wifi.HardwareAddress), node.StatusTopic, node.Will);
            Log.Write("connected to " + _settings.Host);
            int openedAt = _clock.Milliseconds;
            try
            {
                _connection = connection;
                node.Connected();
                Log.Write("link lost: " + WaitForFault(connection, node));
                return _clock.Milliseconds - openedAt;
            }
            finally
            {
                node.Disconnected();
                _connection = null;
            }
        }

        private string WaitForFault(MqttConnection connection, Node node)
        {
            while (true)
            {
                string? fault = connection.FindFault(node.Settings.HeartbeatMillis);
                if (fault != null)
                {
                    return fault;
                }

                _watchdog.FeedLink(connection.HasHeard);
                Thread.Sleep(PollMillis);
            }
        }
    }
}
