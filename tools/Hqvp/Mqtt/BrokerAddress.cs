namespace Hqvp.Cli.Mqtt;

/// <summary>Where a broker is and how to log in to it.</summary>
internal sealed record BrokerAddress(string Host, int Port, bool UseTls = false)
{
    public const int PlainPort = 1883;
    public const int TlsPort = 8883;

    /// <summary>Logs in when only a password is given: the account for people in deploy/mosquitto.</summary>
    public const string DefaultUser = "operator";

    public string? User { get; init; }

    public string? Password { get; init; }

    /// <summary>The certificate that vouches for the broker; null trusts the system's authorities.</summary>
    public string? CaFile { get; init; }

    /// <summary>Reads <c>[mqtt[s]://][USER[:PASSWORD]@]HOST[:PORT]</c>.</summary>
    public static BrokerAddress Parse(string text)
    {
        // The text may hold a password, so no message repeats it.
        string url = text.Contains("://", StringComparison.Ordinal) ? text : "mqtt://" + text;
        if (!Uri.TryCreate(url, UriKind.Absolute, out Uri? uri) || uri.Scheme is not ("mqtt" or "mqtts")
            || uri.HostNameType is UriHostNameType.Unknown or UriHostNameType.Basic || uri.Port == 0
            || uri.PathAndQuery != "/" || uri.Fragment != "")
        {
            throw new BadInputException(
                "The broker's address must be mqtt://HOST[:PORT], or mqtts://HOST[:PORT] for TLS.");
        }

        bool useTls = uri.Scheme == "mqtts";
        string[] login = [.. uri.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        return new BrokerAddress(uri.IdnHost, uri.Port > 0 ? uri.Port : useTls ? TlsPort : PlainPort, useTls)
        {
            User = login[0] == "" ? null : login[0],
            Password = login.ElementAtOrDefault(1),
        };
    }

    /// <summary>The address without the login, safe to print.</summary>
    public override string ToString() =>
        $"{(UseTls ? "mqtts" : "mqtt")}://{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}";
}
