using System.Text.RegularExpressions;

namespace Hqvp.Cli.Mqtt;

/// <summary>Keeps passwords out of messages that quote a mistyped command line.</summary>
internal static class Secrets
{
    private const string Hidden = "***";

    public static string Hide(string message, IReadOnlyList<string> arguments)
    {
        for (int i = 0; i < arguments.Count; i++)
        {
            // The login of a URL, wherever that was put.
            if (Regex.Match(arguments[i], @"(?<=://).+@|^[^/\\:]+:(?![/\\]).*@") is { Success: true } login)
            {
                message = message.Replace(login.Value, Hidden + "@");
            }

            // The value of --password, however that was misspelt.
            Match flag = Regex.Match(arguments[i], "^--?[a-z-]*p(a?ss?w|wd|ass)[a-z-]*([=:](?<value>.+))?$");
            if (flag.Success)
            {
                message = flag.Groups["value"] is { Success: true } value
                    ? message.Replace(flag.Value, flag.Value[..value.Index] + Hidden)
                    : message.Replace($"'{arguments.ElementAtOrDefault(i + 1)}'", $"'{Hidden}'");
            }
        }

        return message;
    }
}
