using System;
using System.IO;
using System.Reflection;
using System.Security.Cryptography.X509Certificates;
using Hqvp.Firmware.Portable;
using nanoFramework.M2Mqtt;
using nanoFramework.M2Mqtt.Exceptions;
using nanoFramework.M2Mqtt.Messages;

namespace Hqvp.Firmware
{
    /// <summary>Where the broker is and how to log in. Every failure is an exception that says what to mend.</summary>
    internal sealed class Broker
    {
        private const int EarliestTrueYear = 2025;

        // MQTT 3.1.1 return codes; M2Mqtt's enum names only those of MQTT 5.
        private const int NoAnswer = -1;
        private const int BadLogin = 4;
        private const int NotAuthorized = 5;

        private readonly int _port;
        private readonly string? _user, _password;
        private readonly X509Certificate? _authority;

        public Broker(BoardSettings settings)
        {
            Host = settings.Host;
            _port = settings.Port;
            _user = settings.User;
            _password = settings.Password;
            _authority = settings.UseTls ? ReadAuthority() : null;
        }

        public string Host { get; }

        private bool UsesTls => _authority != null;

        /// <summary>Looks the host up and makes a client for it.</summary>
        public MqttClient CreateClient()
        {
            if (UsesTls && DateTime.UtcNow.Year < EarliestTrueYear)
            {
                throw new IOException("TLS needs the date, and no time server has answered yet");
            }

            MqttSslProtocols protocol = UsesTls ? MqttSslProtocols.TLSv1_2 : MqttSslProtocols.None;
            try
            {
                return new MqttClient(Host, _port, UsesTls, _authority, null, protocol);
            }
            catch
            {
                throw new IOException("cannot look up " + Host);
            }
        }

        /// <summary>Connects the client, with a retained will.</summary>
        public void LogIn(MqttClient client, string clientId, string willTopic, string will, int keepAliveSeconds)
        {
            // A broker that refuses also hangs up, and Connect then often throws instead of returning the code.
            int code = NoAnswer;
            MqttClient.ConnectionOpenedEventHandler onAnswer = (_, e) =>
            {
                code = (int)e.Message.ReturnCode;
                Heap.Compact();
            };
            client.ConnectionOpened += onAnswer;

            // The client starts a thread now and more after the CONNACK. Threads never move, so garbage that lies
            // between them would leave gaps for as long as the connection lasts.
            Heap.Compact();
            try
            {
                client.Connect(
                    clientId,
                    _user,
                    _password,
                    willRetain: true,
                    MqttQoSLevel.AtMostOnce,
                    willFlag: true,
                    willTopic,
                    will,
                    cleanSession: true,
                    (ushort)keepAliveSeconds);
            }
            catch (MqttConnectionException)
            {
                throw new IOException("nothing answers at " + Host + ":" + _port.ToString()
                    + (UsesTls ? ", or the CA does not vouch for it under that name" : string.Empty));
            }
            catch (MqttCommunicationException)
            {
                // The code, or the lack of one, says why.
            }

            // The client would keep the CONNACK, and its 400 bytes, for as long as it lives.
            client.ConnectionOpened -= onAnswer;
            typeof(MqttClient).GetField("_msgReceived", BindingFlags.Instance | BindingFlags.NonPublic)
                ?.SetValue(client, null);
            if (!client.IsConnected)
            {
                throw new IOException(code switch
                {
                    BadLogin or NotAuthorized => "the broker refused the user name or password",
                    NoAnswer => "the port is open, but no MQTT broker answers; does it want TLS?",
                    _ => "the broker hung up with code " + code.ToString(),
                });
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
    }
}
