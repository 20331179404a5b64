using System.Security.Cryptography;

namespace Hqvp.Cli.Mqtt;

/// <summary>Names for clients, requests and events that no other process will choose.</summary>
internal static class RandomName
{
    public static string Next() => RandomNumberGenerator.GetHexString(10, lowercase: true);
}
