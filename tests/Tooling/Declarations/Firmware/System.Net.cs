// Compile-only: the members of this package that firmware/ uses.
#nullable disable

namespace System.Net.NetworkInformation
{
    public enum NetworkInterfaceType { Wireless80211 = 71 }

    public class NetworkInterface
    {
        public extern string IPv4Address { get; }

        public extern NetworkInterfaceType NetworkInterfaceType { get; }

        public extern byte[] PhysicalAddress { get; }

        public static extern NetworkInterface[] GetAllNetworkInterfaces();
    }
}

namespace System.Security.Cryptography.X509Certificates
{
    public class X509Certificate
    {
        public extern X509Certificate(string certificate);
    }
}

namespace System.Net
{
    public class IPAddress
    {
    }

    public class IPEndPoint
    {
        public extern IPEndPoint(IPAddress address, int port);
    }

    public class IPHostEntry
    {
        public extern IPAddress[] AddressList { get; }
    }

    public static class Dns
    {
        public static extern IPHostEntry GetHostEntry(string hostNameOrAddress);
    }
}

namespace System.Net.Sockets
{
    public enum AddressFamily { InterNetwork = 2 }

    public enum ProtocolType { Tcp = 6 }

    public enum SelectMode { SelectRead = 0, SelectWrite = 1 }

    public enum SocketType { Stream = 1 }

    public class Socket
    {
        public extern Socket(AddressFamily addressFamily, SocketType socketType, ProtocolType protocolType);

        public extern int ReceiveTimeout { get; set; }

        public extern int SendTimeout { get; set; }

        public extern void Connect(IPEndPoint remoteEP);

        public extern bool Poll(int microSeconds, SelectMode mode);
    }
}

namespace System.Net.Security
{
    using System.Net.Sockets;
    using System.Security.Cryptography.X509Certificates;

    public enum SslProtocols { Tls12 = 3072 }

    public class SslStream
    {
        public extern SslStream(Socket socket);

        public extern bool DataAvailable { get; }

        public extern bool UseStoredDeviceCertificate { get; set; }

        public extern void AuthenticateAsClient(
            string targetHost, X509Certificate clientCertificate, X509Certificate ca, SslProtocols enabledSslProtocols);

        public extern int Read(byte[] buffer, int offset, int size);

        public extern void Write(byte[] buffer, int offset, int size);

        public extern void Close();
    }
}
