using System;
using System.IO;
using System.Reflection;
using System.Threading;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using nanoFramework.M2Mqtt;

namespace Hqvp.Firmware
{
    /// <summary>
    /// M2Mqtt's own network channel behind a <see cref="PacketGate"/>, with one packet at a time going out too.
    /// </summary>
    internal sealed class GatedChannel : PacketGate, IMqttNetworkChannel
    {
        private const int SendMillis = 500;

        // MQTT's packet types, in the top half of the first byte.
        private const int TypeShift = 4, PublishType = 3, SubscribeType = 8, UnsubscribeType = 10;

        private readonly IMqttNetworkChannel _socket;
        private readonly KeepAlive _keepAlive;
        private readonly AutoResetEvent _woken = new(false), _wasSent = new(false);
        private bool _hasUnsent, _isStalled, _isClosed;

        private GatedChannel(IMqttNetworkChannel socket, KeepAlive keepAlive, IClock clock)
            : base(clock)
        {
            _socket = socket;
            _keepAlive = keepAlive;
        }

        public override bool DataAvailable => _socket.DataAvailable;

        /// <summary>Whether a packet is overdue to leave, so that further ones are refused.</summary>
        public bool IsStalled => _isStalled && _hasUnsent;

        public bool ValidateServerCertificate
        {
            get => _socket.ValidateServerCertificate;
            set => _socket.ValidateServerCertificate = value;
        }

        /// <summary>
        /// Puts a gate in a client that has not connected yet, or returns null if this version of M2Mqtt is built
        /// otherwise. It takes reflection, since nothing public limits what the client reads, queues or repeats.
        /// </summary>
        public static GatedChannel? Install(MqttClient client, KeepAlive keepAlive, IClock clock)
        {
            const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;
            FieldInfo? channel = typeof(MqttClient).GetField("_channel", Hidden);
            MethodInfo? setAttempts = typeof(MqttSettings).GetMethod("set_AttemptsOnRetry", Hidden);
            MethodInfo? setDelay = typeof(MqttSettings).GetMethod("set_DelayOnRetry", Hidden);
            if (channel?.GetValue(client) is not IMqttNetworkChannel socket || setAttempts is null || setDelay is null)
            {
                return null;
            }

            // The client keeps a request, and repeats it if its answer takes a second, as on a busy board. A SUBSCRIBE
            // would bring its retained messages again, and an UNSUBSCRIBE could undo a later SUBSCRIBE. TCP has lost
            // neither, so the client is to send each once and forget it.
            setAttempts.Invoke(client.Settings, new object[] { 1 });
            setDelay.Invoke(client.Settings, new object[] { 0 });
            GatedChannel gate = new(socket, keepAlive, clock);
            channel.SetValue(client, gate);
            return gate;
        }

        /// <summary>
        /// Call before handing the client a message or request. If it still holds the last one, this lets the sending
        /// thread run. If that gets nothing out, this and every later call throw at once until it does.
        /// </summary>
        [OwnFrame]
        public void MakeRoom()
        {
            while (_hasUnsent)
            {
                if (_isStalled)
                {
                    throw new IOException("the network takes no more");
                }

                _isStalled = !_wasSent.WaitOne(SendMillis, false);
            }

            _isStalled = false;
            _hasUnsent = true;
        }

        /// <summary>Call every <see cref="LinkMonitor.PollMillis"/>, and not during another call that sends.</summary>
        public void PingIfDue()
        {
            if (_keepAlive.Poll() is { } ping && !_hasUnsent)
            {
                Send(ping);
            }
        }

        public int Send(byte[] buffer)
        {
            _keepAlive.OnSending(buffer);

            // A socket may take only a part, and M2Mqtt would go on with the next packet.
            if (_socket.Send(buffer) != buffer.Length)
            {
                throw new IOException();
            }

            if (buffer[0] >> TypeShift is PublishType or SubscribeType or UnsubscribeType)
            {
                _hasUnsent = false;
                _wasSent.Set();
            }

            return buffer.Length;
        }

        public void Connect() => _socket.Connect();

        public void Close()
        {
            _isClosed = true;
            Wake();
            _socket.Close();
        }

        int IMqttNetworkChannel.Receive(byte[] buffer, int timeout) => throw new NotSupportedException();

        void IMqttNetworkChannel.Accept() => throw new NotSupportedException();

        [OwnFrame]
        protected override int Read(byte[] buffer) => _socket.Receive(buffer);

        [OwnFrame]
        protected override bool WaitForWake() => !_isClosed && _woken.WaitOne(Timeout.Infinite, false);

        protected override void Wake() => _woken.Set();

        protected override void PackHeap() => Heap.CompactIfTight();
    }
}
