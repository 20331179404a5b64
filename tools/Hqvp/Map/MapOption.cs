using System.CommandLine;
using System.Globalization;
using System.Net;

namespace Hqvp.Cli.Map;

/// <summary>The <c>--map</c> option of the commands that serve the live map.</summary>
internal static class MapOption
{
    public static Option<IPEndPoint?> Create() => new("--map")
    {
        HelpName = "[ADDRESS:]PORT",
        Description = $"Where to serve the live map. Default: 127.0.0.1:{MapServer.DefaultPort}, or a free port.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            IPEndPoint? listen = Parse(text);
            if (listen is null)
            {
                result.AddError($"--map takes a port or an IP address and a port, such as 0.0.0.0:8470, not {text}.");
            }

            return listen;
        },
    };

    private static IPEndPoint? Parse(string text)
    {
        int colon = text.LastIndexOf(':');
        string host = colon < 0 ? "localhost" : text[..colon];
        IPAddress? address = IPAddress.Loopback;
        return ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            && (host == "localhost" || IPAddress.TryParse(host, out address))
                ? new(address, port)
                : null;
    }
}
