namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// An open socket and the codec of MQTT 3.1.1 at QoS 0: all that the firmware needs of M2Mqtt. It decides nothing.
    /// </summary>
    internal interface IMqttChannel
    {
        /// <summary>Whether there is something to read within this time. The end of the stream counts.</summary>
        bool WaitForData(int millis);

        /// <summary>Whether the socket will take more within this time.</summary>
        bool WaitForRoom(int millis);

        /// <summary>Fills the buffer. Throws at the end of the stream, and after a few seconds of nothing.</summary>
        void Read(byte[] buffer);

        /// <summary>Sends the whole packet, or throws.</summary>
        void Send(byte[] packet);

        void Close();

        /// <summary>Asks for a clean session. The will, if there is one, is retained.</summary>
        byte[] EncodeConnect(
            string clientId, string? user, string? password, string? willTopic, string? will, int keepAliveSeconds);

        byte[] EncodePublish(string topic, byte[] payload, bool retain);

        byte[] EncodeSubscribe(int packetId, string[] filters);

        byte[] EncodeUnsubscribe(int packetId, string[] filters);

        /// <summary>
        /// Returns the payload of a PUBLISH. It takes the packet's length, a digit at a time, and then its body from
        /// <see cref="MqttConnection.Feed"/>.
        /// </summary>
        byte[] DecodePublish(int firstByte, MqttConnection source, out string topic);
    }
}
