using System;
using System.IO;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Hqvp.Firmware.Portable;
using nanoFramework.M2Mqtt;
using nanoFramework.M2Mqtt.Messages;

namespace Hqvp.Firmware
{
    /// <summary>
    /// M2Mqtt's channel and message classes on a socket of the firmware's own, which it can wait on and give time
    /// limits. That channel does TLS only on a socket that it hides, so TLS goes through the stream that it would use.
    /// </summary>
    internal sealed class M2MqttChannel : IMqttChannel, IMqttNetworkChannel
    {
        private const MqttProtocolVersion Version = MqttProtocolVersion.Version_3_1_1;

        private readonly Socket _socket;
        private readonly MqttNetworkChannel _plain;
        private SslStream? _tls;
        private MqttConnection? _source;

        private M2MqttChannel(Socket socket)
        {
            _socket = socket;
            _plain = new MqttNetworkChannel(socket);
            socket.ReceiveTimeout = socket.SendTimeout = Broker.AnswerMillis;
        }

        bool IMqttNetworkChannel.DataAvailable => throw new NotSupportedException();

        bool IMqttNetworkChannel.ValidateServerCertificate
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        /// <summary>Connects, with TLS if there is an authority to vouch for the host.</summary>
        public static M2MqttChannel Open(string host, int port, X509Certificate? authority)
        {
            IPEndPoint address = new(LookUp(host), port);
            M2MqttChannel channel = new(new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
            try
            {
                channel._socket.Connect(address);
                if (authority != null)
                {
                    channel._tls = new SslStream(channel._socket) { UseStoredDeviceCertificate = true };
                    channel._tls.AuthenticateAsClient(host, null, authority, SslProtocols.Tls12);
                }

                return channel;
            }
            catch (OutOfMemoryException)
            {
                channel.Close();
                throw;
            }
            catch (Exception)
            {
                string place = host + ":" + port.ToString();
                channel.Close();
                throw new IOException(channel._tls == null
                    ? "nothing answers at " + place
                    : "no TLS at " + place + ", or the CA does not vouch for it under that name");
            }
        }

        // Under TLS, bytes wait in two places: decrypted in the stream, and still encrypted in the socket.
        [OwnFrame]
        public bool WaitForData(int millis) =>
            (_tls != null && _tls.DataAvailable) || _socket.Poll(millis * 1000, SelectMode.SelectRead);

        [OwnFrame]
        public bool WaitForRoom(int millis) => _socket.Poll(millis * 1000, SelectMode.SelectWrite);

        public void Read(byte[] buffer)
        {
            if ((_tls == null ? _plain.Receive(buffer) : ReadTls(_tls, buffer)) != buffer.Length)
            {
                throw new IOException();
            }
        }

        public void Send(byte[] packet)
        {
            if (_tls != null)
            {
                _tls.Write(packet, 0, packet.Length);
            }
            else if (_plain.Send(packet) != packet.Length)
            {
                throw new IOException();
            }
        }

        public void Close()
        {
            _tls?.Close();
            _plain.Close();
        }

        public byte[] EncodeConnect(
            string clientId, string? user, string? password, string? willTopic, string? will, int keepAliveSeconds) =>
            new MqttMsgConnect(
                clientId,
                user,
                password,
                willRetain: will != null,
                MqttQoSLevel.AtMostOnce,
                willFlag: will != null,
                willTopic,
                will,
                cleanSession: true,
                (ushort)keepAliveSeconds,
                Version).GetBytes(Version);

        public byte[] EncodePublish(string topic, byte[] payload, bool retain) =>
            new MqttMsgPublish(topic, payload, false, MqttQoSLevel.AtMostOnce, retain).GetBytes(Version);

        public byte[] EncodeSubscribe(int packetId, string[] filters) =>
            new MqttMsgSubscribe(filters, new MqttQoSLevel[filters.Length]) { MessageId = (ushort)packetId }
                .GetBytes(Version);

        public byte[] EncodeUnsubscribe(int packetId, string[] filters) =>
            new MqttMsgUnsubscribe(filters) { MessageId = (ushort)packetId }.GetBytes(Version);

        public byte[] DecodePublish(int firstByte, MqttConnection source, out string topic)
        {
            _source = source;
            MqttMsgPublish message = MqttMsgPublish.Parse((byte)firstByte, Version, this);
            topic = message.Topic;
            return message.Message;
        }

        // The parser reads through this, and uses nothing else of the interface.
        int IMqttNetworkChannel.Receive(byte[] buffer)
        {
            _source!.Feed(buffer);
            return buffer.Length;
        }

        int IMqttNetworkChannel.Receive(byte[] buffer, int timeout) => throw new NotSupportedException();

        int IMqttNetworkChannel.Send(byte[] buffer) => throw new NotSupportedException();

        void IMqttNetworkChannel.Connect() => throw new NotSupportedException();

        void IMqttNetworkChannel.Accept() => throw new NotSupportedException();

        private static IPAddress LookUp(string host)
        {
            try
            {
                return Dns.GetHostEntry(host).AddressList[0];
            }
            catch (OutOfMemoryException)
            {
                throw;
            }
            catch (Exception)
            {
                throw new IOException("cannot look up " + host);
            }
        }

        private static int ReadTls(SslStream tls, byte[] buffer)
        {
            int filled = 0;
            for (int read = 1; read > 0 && filled < buffer.Length; filled += read)
            {
                read = tls.Read(buffer, filled, buffer.Length - filled);
            }

            return filled;
        }
    }
}
