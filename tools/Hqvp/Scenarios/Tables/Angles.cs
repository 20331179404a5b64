using System.Globalization;
using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios.Tables;

/// <summary>Reads latitudes and longitudes as tables spell them.</summary>
internal static partial class Angles
{
    public static bool Is(string text) => Match(TableNumbers.Tidy(text)).Success;

    /// <summary>
    /// O is west in Spanish, French, Italian and Portuguese, and east in German and Dutch. Null if unsure.
    /// </summary>
    public static bool? IsWestO(string title, IEnumerable<string> longitudes) =>
        longitudes.Any(text => text.Contains('W')) ? false
        : longitudes.Any(text => text.EndsWith('E') || text.StartsWith('E')) ? true
        : TableColumns.Name(title) switch
        {
            "longitud" or "longitude" or "longitudine" => true,
            var name when Regex.IsMatch(name, "l(ä|ae)nge|lengte") => false,
            _ => null,
        };

    /// <summary>
    /// Reads 45.5, 45,5, 45.5 N, 45°30'00"N, 45 30 00 N or 453000N. Any mark in a number is a decimal one.
    /// </summary>
    public static double Parse(string text, string column, bool isLatitude, bool? westIsO)
    {
        string tidy = TableNumbers.Tidy(text).Replace(',', '.');
        Match angle = Match(tidy);
        if (!angle.Success)
        {
            bool isNumber = double.TryParse(tidy, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
            return Limits.RequireNumber(isNumber ? number : null, column, Quote.Of(text));
        }

        string[] written = angle.Groups["packed"] is { Success: true, Value: var packed }
            ? Unpack(packed, isLatitude) ?? throw new BadInputException(
                $"{column} {Quote.Of(text)} could be DDDMM or DMMSS; write it with all its digits, as DDDMMSS")
            : [.. angle.Groups["part"].Captures.Select(part => part.Value)];
        double[] parts = [.. written.Select(part => double.Parse(part, CultureInfo.InvariantCulture))];
        if (parts.Skip(1).Any(part => part >= 60))
        {
            throw new BadInputException($"{column} {Quote.Of(text)} has 60 or more minutes or seconds");
        }

        bool isNegative = tidy.IndexOfAny(['-', 'S', 'W']) >= 0 || (tidy.Contains('O') && (westIsO
            ?? throw new BadInputException($"the O in {column} {Quote.Of(text)} could be east or west; write E or W")));
        return parts.Select((part, i) => part / Math.Pow(60, i)).Sum() * (isNegative ? -1 : 1);
    }

    private static Match Match(string text) => Spelt().Match(text) is { Success: true } spelt ? spelt
        : Bare().Match(text) is { Success: true } bare ? bare
        : Packed().Match(text);

    /// <summary>DDMMSS, or DDMM.MM as GPS receivers write it. Null where the digits do not tell which.</summary>
    private static string[]? Unpack(string digits, bool isLatitude)
    {
        int whole = digits.Split('.')[0].Length;
        return (whole, isLatitude, HasDecimals: digits.Length > whole) switch
        {
            (4, _, _) or (5, false, true) => [digits[..(whole - 2)], digits[(whole - 2)..]],
            (5, false, false) => null,
            _ => [digits[..(whole - 4)], digits[(whole - 4)..(whole - 2)], digits[(whole - 2)..]],
        };
    }

    // A letter before the number needs a blank or a degree sign with it, or N1 would pass for a latitude.
    [GeneratedRegex(
        """
        \A ( [+-] | [NSEWO] (\x20 | (?=.*[°º])) )? (?<part>[0-9]{1,3}([.,][0-9]+)?)
        ( \x20? [°º˚] ( \x20? (?<part>[0-9]{1,2}([.,][0-9]+)?)
        ( \x20? ['′´] ( \x20? (?<part>[0-9]{1,2}([.,][0-9]+)?) \x20? (["″”]|''|´´)? )? )? )? )?
        ( \x20? [NSEWO] )? \z
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Spelt();

    // Without its letter this would be a time of day, or a number with groups of digits.
    [GeneratedRegex(
        @"\A (?<part>[0-9]{1,3}) ( [\x20:] (?<part>[0-9]{1,2}([.,][0-9]+)?) ){1,2} \x20? [NSEWO] \z",
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Bare();

    [GeneratedRegex(@"\A(?<packed>[0-9]{4,7}([.,][0-9]+)?) ?[NSEWO]\z", RegexOptions.ExplicitCapture)]
    private static partial Regex Packed();
}
