using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Provisioning;

/// <summary>The user name and password with which each board logs in to the broker.</summary>
internal sealed class Logins
{
    private readonly BrokerAddress _broker;
    private readonly string? _path;
    private readonly Dictionary<string, string> _passwords = [];

    /// <param name="broker">Its login serves every board unless there is a file.</param>
    /// <param name="path">A file of <c>id:password</c> lines, as <c>mosquitto_passwd -U</c> reads them.</param>
    public Logins(BrokerAddress broker, string? path)
    {
        _broker = broker;
        _path = path;
        try
        {
            ReadLines(path is null ? [] : TextFile.Read(path).Split('\n'));
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{path}: {error.Message}");
        }
    }

    /// <summary>Who the boards log in as, in words that are safe to print.</summary>
    public string Description =>
        _path is not null ? "each under its id, with its own password"
        : _broker.User is not null ? $"all as {Quote.Of(_broker.User)}"
        : "with no login";

    public (string? User, string? Password) Of(string id) =>
        _path is null ? (_broker.User, _broker.Password)
        : _passwords.TryGetValue(id, out string? password) ? (id, password)
        : throw new BadInputException($"{_path}: no password for {id}");

    private void ReadLines(string[] lines)
    {
        foreach ((int index, string line) in lines.Index())
        {
            string? fault = line.Trim().Split(':', 2, StringSplitOptions.TrimEntries) switch
            {
                [""] or [['#', ..], ..] => null,
                [_, ['$', '6' or '7', '$', ..] or ['$', 'a', 'r', 'g', 'o', 'n', ..]] =>
                    "the password is already hashed; give the file as it was before mosquitto_passwd -U",
                [not "" and var id, not "" and var password] => _passwords.TryAdd(id, password) ? null : "repeated id",
                _ => "expected id:password",
            };
            if (fault is not null)
            {
                throw new BadInputException($"line {index + 1}: {fault}");
            }
        }
    }
}
