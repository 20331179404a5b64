using System;
using System.Device.Wifi;
using System.IO;
using System.Net.NetworkInformation;
using System.Security.Cryptography.X509Certificates;
using System.Threading;
using Hqvp.Firmware.Portable;

namespace Hqvp.Firmware
{
    /// <summary>
    /// The board's network. It drives the adapter itself because WifiNetworkHelper writes the credentials to flash at
    /// every failed attempt, and does not tell a wrong password from a missing network.
    /// </summary>
    internal sealed class Wifi : INetwork
    {
        private const int ScanMillis = 10000;
        private const int AddressMillis = 12000;
        private const int PollMillis = 100;

        private readonly string _ssid, _password;
        private readonly X509Certificate? _authority;

        // A scan takes the radio off its channel for about 7 s, and nothing else measures the signal.
        private readonly bool _scansAlways, _scansOnFailure;
        private WifiAdapter? _adapter;

        // Until then an address may be from a network that an earlier application left in flash.
        private bool _hasJoined;

        public Wifi(BoardSettings settings)
        {
            _ssid = settings.Ssid;
            _password = settings.WifiPassword;
            _authority = settings.UseTls ? ReadAuthority() : null;
            _scansOnFailure = !settings.Sleeps;
            _scansAlways = settings.MeasuresSignal && !settings.Sleeps;
        }

        public int Signal { get; private set; }

        public byte[] HardwareAddress => FindInterface().PhysicalAddress;

        private static bool HasAddress => FindInterface().IPv4Address != "0.0.0.0";

        public void Join()
        {
            if (_hasJoined && HasAddress)
            {
                return;
            }

            _adapter ??= WifiAdapter.FindAllAdapters()[0];
            Log.Write("joining Wi-Fi " + _ssid);
            _adapter.Disconnect();
            Signal = _scansAlways ? Scan(_adapter) : 0;
            WifiConnectionStatus status =
                _adapter.Connect(_ssid, WifiReconnectionKind.Automatic, _password).ConnectionStatus;

            // The status tells of the first try only; the runtime goes on trying by itself.
            for (int waited = 0; !HasAddress; waited += PollMillis)
            {
                if (waited >= AddressMillis)
                {
                    throw new IOException("Wi-Fi: " + Explain(status, _adapter));
                }

                Thread.Sleep(PollMillis);
            }

            _hasJoined = true;
            Log.Write("on Wi-Fi as " + FindInterface().IPv4Address);
        }

        public IMqttChannel Open(string host, int port, bool withTls) =>
            M2MqttChannel.Open(host, port, withTls ? _authority : null);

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

        private static NetworkInterface FindInterface()
        {
            foreach (NetworkInterface candidate in NetworkInterface.GetAllNetworkInterfaces())
            {
                if (candidate.NetworkInterfaceType == NetworkInterfaceType.Wireless80211)
                {
                    return candidate;
                }
            }

            throw new IOException("Wi-Fi: this board has none");
        }

        private string Explain(WifiConnectionStatus status, WifiAdapter adapter)
        {
            string reason = status switch
            {
                WifiConnectionStatus.Success => "joined, but DHCP gave no address",
                WifiConnectionStatus.InvalidCredential => "wrong password, or too weak a signal",
                WifiConnectionStatus.NetworkNotAvailable => "no 2.4 GHz network of that name in range",
                _ => "cannot join",
            };
            if (!_scansOnFailure || status == WifiConnectionStatus.NetworkNotAvailable)
            {
                return reason;
            }

            // The radio cannot scan while it is trying to join.
            adapter.Disconnect();
            int signal = Scan(adapter);
            return signal == 0 ? reason : reason + " (signal " + signal.ToString() + " dBm)";
        }

        private int Scan(WifiAdapter adapter)
        {
            AutoResetEvent scanned = new(false);
            AvailableNetworksChangedEventHandler onScanned = (_, _) => scanned.Set();
            adapter.AvailableNetworksChanged += onScanned;
            int strongest = 0;
            try
            {
                adapter.ScanAsync();
                scanned.WaitOne(ScanMillis, false);
                foreach (WifiAvailableNetwork network in adapter.NetworkReport.AvailableNetworks)
                {
                    int signal = (int)network.NetworkRssiInDecibelMilliwatts;
                    if (network.Ssid == _ssid && (strongest == 0 || signal > strongest))
                    {
                        strongest = signal;
                    }
                }
            }
            catch (Exception e)
            {
                Log.Write("signal unknown: " + e.Message);
            }

            adapter.AvailableNetworksChanged -= onScanned;
            return strongest;
        }
    }
}
