using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace Hqvp.Cli.Map;

/// <summary>Keeps other web sites, and other people on the network, from commanding the swarm.</summary>
internal sealed class RequestGuard(IPAddress listen)
{
    public const string KeyHeader = "Hqvp-Key";

    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        + "require-trusted-types-for 'script'; trusted-types 'none'";

    /// <summary>Commands run with hqvp's broker login, so beyond loopback they need this key.</summary>
    public string? Key { get; } =
        IPAddress.IsLoopback(listen) ? null : RandomNumberGenerator.GetHexString(32, lowercase: true);

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        return FindObjection(context) is { } objection
            ? MapRoutes.Error(StatusCodes.Status403Forbidden, objection).ExecuteAsync(context)
            : next(context);
    }

    private string? FindObjection(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (!NamesThisMachine(request.Host.Host, context.Connection.LocalIpAddress))
        {
            return "The map answers only to localhost and to this machine's IP address.";
        }

        if (HttpMethods.IsGet(request.Method))
        {
            return null;
        }

        // Browsers name the origin of every POST; a script such as curl names none.
        if (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host.Value}")
        {
            return "Commands from other origins are refused.";
        }

        return Key is null || CryptographicOperations.FixedTimeEquals(
            MemoryMarshal.AsBytes(request.Headers[KeyHeader].ToString().AsSpan()), MemoryMarshal.AsBytes(Key.AsSpan()))
            ? null
            : "This page can only watch. To command the swarm, add the key after # in the address that hqvp printed.";
    }

    // Any other name could be a web site's own, pointed at this machine to pass as the same origin. The port is not
    // checked, since a tunnel changes it.
    private static bool NamesThisMachine(string host, IPAddress? local) =>
        IPAddress.TryParse(host, out IPAddress? address)
            ? IPAddress.IsLoopback(address) || address.MapToIPv6().Equals(local?.MapToIPv6())
            : host.Equals("localhost", StringComparison.OrdinalIgnoreCase);
}
