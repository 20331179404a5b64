using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Hqvp.Cli.Mqtt;

namespace Hqvp.Cli.Provisioning;

/// <summary>How boards reach the broker. Construction refuses what a board could not use.</summary>
internal sealed class BoardNetwork
{
    // The runtime copies these into the radio's 32 and 64 bytes with a terminator.
    private const int MaxSsidBytes = 31;
    private const int MaxWifiPasswordBytes = 63;
    private const int MinWifiPasswordBytes = 8;

    // A board holds the text in its heap, and the TLS library parses it again outside.
    private const int MaxAuthorityBytes = 8192;

    public BoardNetwork(string ssid, string wifiPassword, BrokerAddress broker)
    {
        if (Encoding.UTF8.GetByteCount(ssid) is 0 or > MaxSsidBytes)
        {
            throw new BadInputException($"--ssid: a board takes a Wi-Fi name of 1 to {MaxSsidBytes} bytes");
        }

        if (Encoding.UTF8.GetByteCount(wifiPassword) is (> 0 and < MinWifiPasswordBytes) or > MaxWifiPasswordBytes)
        {
            throw new BadInputException(
                $"the Wi-Fi password must have {MinWifiPasswordBytes} to {MaxWifiPasswordBytes} characters");
        }

        if (FindObstacle(broker.Host) is { } obstacle)
        {
            throw new BadInputException(
                $"--broker: a board cannot reach {broker.Host}: {obstacle}. "
                + "Give the broker's IPv4 address on the boards' Wi-Fi.");
        }

        if (broker.UseTls != broker.CaFile is not null)
        {
            throw new BadInputException("a board trusts no authority by itself: give mqtts:// and --ca together");
        }

        Ssid = ssid;
        WifiPassword = wifiPassword;
        Broker = broker;
        AuthorityPem = broker.CaFile is null ? null : ReadCertificates(broker.CaFile);
    }

    public string Ssid { get; }

    public string WifiPassword { get; }

    public BrokerAddress Broker { get; }

    /// <summary>The certificates of the CA file and nothing else of it, or null without TLS.</summary>
    public string? AuthorityPem { get; }

    private static string? FindObstacle(string host) =>
        IPAddress.TryParse(host, out IPAddress? address) switch
        {
            true when address.AddressFamily != AddressFamily.InterNetwork => "it has no IPv6",
            true when IPAddress.IsLoopback(address) || address.Equals(IPAddress.Any) => "that is the board itself",
            _ when host.TrimEnd('.') == "localhost" => "that is the board itself",
            _ when host.TrimEnd('.').EndsWith(".local", StringComparison.Ordinal) => "it cannot look up .local names",
            _ => null,
        };

    // Exporting anew keeps a private key that shares the file off the boards.
    private static string ReadCertificates(string path)
    {
        X509Certificate2Collection certificates = AuthorityFile.Read(path);
        string pem = certificates.ExportCertificatePems() + "\n";
        return pem.Length <= MaxAuthorityBytes
            ? pem
            : throw new BadInputException(
                $"--ca: {certificates.Count} certificates are too many for a board: give only the broker's authority");
    }
}
