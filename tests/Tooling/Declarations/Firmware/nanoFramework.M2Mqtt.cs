// Compile-only: the members of this package that firmware/ uses.
#nullable disable

using System.Net.Sockets;

namespace nanoFramework.M2Mqtt
{
    public enum MqttProtocolVersion { Version_3_1_1 = 4 }

    public interface IMqttNetworkChannel
    {
        bool DataAvailable { get; }

        bool ValidateServerCertificate { get; set; }

        int Receive(byte[] buffer);

        int Receive(byte[] buffer, int timeout);

        int Send(byte[] buffer);

        void Close();

        void Connect();

        void Accept();
    }

    public class MqttNetworkChannel
    {
        public extern MqttNetworkChannel(Socket socket);

        public extern int Receive(byte[] buffer);

        public extern int Send(byte[] buffer);

        public extern void Close();
    }
}

namespace nanoFramework.M2Mqtt.Messages
{
    public enum MqttQoSLevel { AtMostOnce = 0 }

    public abstract class MqttMsgBase
    {
        public extern ushort MessageId { get; set; }

        public extern byte[] GetBytes(MqttProtocolVersion protocolVersion);
    }

    public class MqttMsgConnect : MqttMsgBase
    {
        public extern MqttMsgConnect(
            string clientId, string username, string password, bool willRetain, MqttQoSLevel willQosLevel,
            bool willFlag, string willTopic, string willMessage, bool cleanSession, ushort keepAlivePeriod,
            MqttProtocolVersion protocolVersion);
    }

    public class MqttMsgPublish : MqttMsgBase
    {
        public extern MqttMsgPublish(string topic, byte[] message, bool dupFlag, MqttQoSLevel qosLevel, bool retain);

        public extern string Topic { get; }

        public extern byte[] Message { get; }

        public static extern MqttMsgPublish Parse(
            byte fixedHeaderFirstByte, MqttProtocolVersion protocolVersion, IMqttNetworkChannel channel);
    }

    public class MqttMsgSubscribe : MqttMsgBase
    {
        public extern MqttMsgSubscribe(string[] topics, MqttQoSLevel[] qosLevels);
    }

    public class MqttMsgUnsubscribe : MqttMsgBase
    {
        public extern MqttMsgUnsubscribe(string[] topics);
    }
}
