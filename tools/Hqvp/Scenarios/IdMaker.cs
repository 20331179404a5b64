using System.Text;
using System.Text.RegularExpressions;
using Hqvp.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>Makes ids from names as people write them. A name that is an id already is never changed.</summary>
/// <param name="mayRepeat">Whether a name that comes again gets a number, where it would be left to be refused.</param>
internal sealed partial class IdMaker(IEnumerable<string> names, bool mayRepeat = false)
{
    // The tool runs without the system's Unicode tables, so the letters of European languages are listed.
    private const string Accented = "àáâãäåāăąçćčďđðèéêëēėęěğìíîïīįıľłñńňòóôõöøōőŕřśşšșţťțùúûüūůűųýÿźżž";
    private const string Plain = "aaaaaaaaacccdddeeeeeeeegiiiiiiillnnnoooooooorrsssstttuuuuuuuuyyzzz";

    private readonly HashSet<string> _taken = [.. names.Where(Ids.IsValid)];
    private readonly HashSet<string> _given = [];
    private readonly Dictionary<string, int> _copies = [];
    private readonly List<string> _made = [];
    private bool _sawMacAddress;

    public IEnumerable<string> Warnings
    {
        get
        {
            if (_sawMacAddress)
            {
                yield return "an id cannot hold a colon, so MAC addresses are written with - instead";
            }

            if (_made.Count > 0)
            {
                yield return "an id is 1 to 32 ASCII letters, digits, - and _ that no other agent has, so ids are " +
                    $"made from names: {Quote.List(_made)}";
            }
        }
    }

    /// <param name="fallback">The id for a name of which nothing can be kept.</param>
    public string Make(string name, string fallback)
    {
        if (MacAddress().IsMatch(name))
        {
            _sawMacAddress = true;
            return name.Replace(':', '-');
        }

        // A formula or the reference agent's id is a mistake, not a name.
        if ((Ids.IsValid(name) && (!mayRepeat || _given.Add(name))) || name is ['=' or '$', ..])
        {
            AgentRules.RequireId(name);
            return name;
        }

        string stem = Unusable().Replace(WithoutAccents(name), "-").Trim('-') is [_, ..] kept ? kept : fallback;
        string id = Fit(stem, "");
        while (!_taken.Add(id))
        {
            id = Fit(stem, $"-{_copies[stem] = _copies.GetValueOrDefault(stem, 1) + 1}");
        }

        _made.Add($"{Quote.Of(name)} is {id}");
        return id;
    }

    private static string Fit(string stem, string suffix) =>
        stem[..Math.Min(stem.Length, Ids.MaxLength - suffix.Length)] + suffix;

    private static string WithoutAccents(string name)
    {
        StringBuilder text = new();
        foreach (char letter in name.Where(letter => letter is < '\u0300' or > '\u036F'))
        {
            string plain = char.ToLowerInvariant(letter) switch
            {
                'ß' => "ss",
                'æ' => "ae",
                'œ' => "oe",
                var lower => Accented.IndexOf(lower) is >= 0 and int at ? $"{Plain[at]}" : $"{letter}",
            };
            text.Append(char.IsUpper(letter) ? plain.ToUpperInvariant() : plain);
        }

        return text.ToString();
    }

    [GeneratedRegex(@"\A[0-9a-f]{2}(:[0-9a-f]{2}){5,7}\z", RegexOptions.IgnoreCase)]
    private static partial Regex MacAddress();

    [GeneratedRegex("[^A-Za-z0-9_]+")]
    private static partial Regex Unusable();
}
