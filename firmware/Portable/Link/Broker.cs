using System;
using System.IO;

namespace Hqvp.Firmware.Portable
{
    /// <summary>Where the broker is and how to log in. Every failure is an exception that says what to mend.</summary>
    internal sealed class Broker
    {
        /// <summary>How long the broker may take over an answer, or the rest of a packet.</summary>
        internal const int AnswerMillis = 5000;

        internal readonly string Host;

        private const int DateMillis = 5000, DatePollMillis = 250;

        // The return codes of a CONNACK, which are its second byte.
        private const int NoAnswer = -1, Accepted = 0, BadLogin = 4, NotAuthorized = 5;
        private const int ConnAckBytes = 2;

        private readonly int _port;
        private readonly bool _usesTls;
        private readonly string? _user, _password;
        private readonly INetwork _network;
        private readonly IRuntime _runtime;

        internal Broker(BoardSettings settings, INetwork network, IRuntime runtime)
        {
            Host = settings.Host;
            _port = settings.Port;
            _usesTls = settings.UseTls;
            _user = settings.User;
            _password = settings.Password;
            _network = network;
            _runtime = runtime;
        }

        /// <summary>Joins the network and logs in. This waits, so it is not for the node's thread.</summary>
        internal MqttConnection Connect(string nodeId, string? willTopic, string? will, int keepAliveSeconds)
        {
            _network.Join();
            if (_usesTls)
            {
                WaitForDate();
                CheckThatItAnswers();
            }

            // A broker drops the older of two connections with one client id. With the hardware address in it, a
            // board replaces its own dead connection at once, and two boards given one node id both stay connected.
            string clientId = nodeId + "-" + BitConverter.ToString(_network.HardwareAddress);
            IMqttChannel channel = _network.Open(Host, _port, _usesTls);
            try
            {
                MqttConnection connection = new(channel);
                connection.Send(channel.EncodeConnect(clientId, _user, _password, willTopic, will, keepAliveSeconds));
                int code = ReadReturnCode(connection);
                return code == Accepted ? connection : throw new IOException(Explain(code));
            }
            catch (Exception)
            {
                channel.Close();
                throw;
            }
        }

        private static int ReadReturnCode(MqttConnection connection)
        {
            try
            {
                return connection.Channel.WaitForData(AnswerMillis)
                    && connection.ReadHeader() == MqttConnection.ConnAck
                    && connection.UnreadBytes == ConnAckBytes
                        ? connection.ReadPart()[1]
                        : NoAnswer;
            }
            catch (OutOfMemoryException)
            {
                throw;
            }
            catch (Exception)
            {
                return NoAnswer;
            }
        }

        private static string Explain(int code) => code switch
        {
            BadLogin or NotAuthorized => "the broker refused the user name or password",
            NoAnswer => "the port is open, but no MQTT broker answers; does it want TLS?",
            _ => "the broker hung up with code " + code.ToString(),
        };

        private void WaitForDate()
        {
            for (int waited = 0; _runtime.UnixSeconds == 0; waited += DatePollMillis)
            {
                if (waited >= DateMillis)
                {
                    throw new IOException("TLS needs the date, and no time server has answered yet");
                }

                _runtime.Sleep(DatePollMillis);
            }
        }

        // The handshake is one native call with no time limit, during which every thread stands still. A broker that
        // hangs still accepts connections, so say goodbye in TLS on a spare one first: a live one hangs up.
        private void CheckThatItAnswers()
        {
            byte[] closeNotify = { 0x15, 3, 3, 0, 2, 1, 0 };
            IMqttChannel spare = _network.Open(Host, _port, withTls: false);
            bool answers;
            try
            {
                spare.Send(closeNotify);
                answers = spare.WaitForData(AnswerMillis);
            }
            catch (Exception)
            {
                // A reset is an answer too.
                answers = true;
            }

            spare.Close();
            if (!answers)
            {
                throw new IOException("the port is open, but nothing answers in TLS");
            }
        }
    }
}
