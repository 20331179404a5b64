using System.Globalization;
using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios.Tables;

/// <summary>
/// Reads a table's numbers, with decimal points or decimal commas. Whether 1,234 is one or a thousand is decided by
/// the table's other numbers, and refused where they do not decide it.
/// </summary>
internal sealed partial class TableNumbers
{
    private readonly HashSet<char> _decimalMarks = [];
    private readonly HashSet<char> _groupMarks = [];

    public TableNumbers(IEnumerable<string> texts)
    {
        foreach (string text in texts.Select(Tidy).Where(text => !Ambiguous().IsMatch(text)))
        {
            Match number = Number().Match(text);
            _decimalMarks.UnionWith(number.Groups["point"].Value);
            _groupMarks.UnionWith(number.Groups["group"].Value);
        }
    }

    public static bool IsNumber(string text) => Number().IsMatch(Tidy(text));

    /// <summary>Whether a text is a number, or degrees in any usual spelling.</summary>
    public static bool IsCoordinate(string text) => IsNumber(text) || Angles.Is(text);

    /// <summary>Whether a text is one of the ways in which programs write that there is no value.</summary>
    public static bool IsAbsent(string text) => Absent().IsMatch(text);

    public double Parse(string text, string column)
    {
        string tidy = Tidy(text);
        Match number = Number().Match(tidy);
        string group = Ambiguous().IsMatch(tidy) ? GroupMarkOf(tidy, column) : number.Groups["group"].Value;
        string plain = (group == "" ? tidy : tidy.Replace(group, "", StringComparison.Ordinal)).Replace(',', '.');
        return Limits.RequireNumber(
            number.Success ? double.Parse(plain, CultureInfo.InvariantCulture) : null, column, Quote.Of(text));
    }

    // Typographic minus signs, and the narrow or unbreakable spaces that group digits.
    public static string Tidy(string text) => text.Replace('\u2212', '-').Replace('\u2013', '-')
        .Replace('\u00A0', ' ').Replace('\u202F', ' ').Replace('\u2009', ' ').Replace('\u2019', '\'');

    [GeneratedRegex(@"\A[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Ambiguous();

    [GeneratedRegex(
        """
        \A [+-]? (?=[.,]?[0-9])
        ( [0-9]* | [1-9][0-9]{0,2} (?<group>[.,'\x20]) [0-9]{3} (\k<group>[0-9]{3})* (?!\k<group>) )
        ( (?<point>[.,]) [0-9]* )? ( [eE][+-]?[0-9]+ )? \z
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Number();

    [GeneratedRegex(@"\A(|none|null|nil|nan|\.nan|na|n/a|#n/a|<na>|-+|\?|tbd|\*+[nsew]?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Absent();

    /// <summary>The mark in a number such as 1,234 if it groups thousands; nothing if it is a decimal mark.</summary>
    private string GroupMarkOf(string text, string column)
    {
        char mark = text[^4];
        bool groups = _groupMarks.Contains(mark);
        bool divides = _decimalMarks.Contains(mark) || (mark == '.' && !groups && _decimalMarks.Count == 0);
        return groups != divides
            ? groups ? $"{mark}" : ""
            : throw new BadInputException(
                $"{column} {Quote.Of(text)} could be {text.Replace(',', '.')} or {text.Remove(text.Length - 4, 1)}; " +
                "write all numbers with a decimal point and no thousands separator");
    }
}
