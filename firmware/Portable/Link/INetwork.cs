namespace Hqvp.Firmware.Portable
{
    /// <summary>The board's network. Its methods wait, and throw an IOException that says what to mend.</summary>
    internal interface INetwork
    {
        /// <summary>The network's strength in dBm, or 0 if it has not been measured.</summary>
        int Signal { get; }

        byte[] HardwareAddress { get; }

        /// <summary>Returns once the board has an address.</summary>
        void Join();

        /// <summary>Opens a TCP connection, and does the TLS handshake if asked.</summary>
        IMqttChannel Open(string host, int port, bool withTls);
    }
}
