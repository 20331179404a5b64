using System.CommandLine;
using Hqvp.Geometry;

namespace Hqvp.Cli.Commands;

/// <summary>The option that names Home Assistant's discovery prefix.</summary>
internal sealed class PrefixOption
{
    public Option<string> Option { get; } = new("--prefix")
    {
        Description = "Home Assistant's discovery prefix",
        HelpName = "TOPIC",
        DefaultValueFactory = _ => "homeassistant",
    };

    public string Read(ParseResult parsed) =>
        parsed.GetRequiredValue(Option) is var prefix && prefix.Split('/').All(Ids.IsValid)
            ? prefix
            : throw new BadInputException("--prefix takes a topic whose levels are ASCII letters, digits, - and _.");
}
