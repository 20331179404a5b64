using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Finds what features are called, among whatever properties they have.</summary>
internal static class FeatureNames
{
    // These keys mean a name, whether or not it tells all features apart.
    private static readonly Regex[] SureKeys = [new("^name$"), new("^(room|zone)(name)?$")];

    // The others must tell them apart. The likeliest comes first.
    private static readonly Regex[] LikelyKeys =
        [new("name|^nom(bre|e)?$|^label$|^title$"), new("^(id|ref|code)$"), new("id$|code")];

    public static IEnumerable<string> Titles(this IEnumerable<Feature> features) =>
        features.SelectMany(feature => feature.Properties, (_, entry) => entry.Title).Distinct().Take(Limits.Columns);

    public static string ValueOf(this Feature feature, string? title) =>
        feature.Properties.FirstOrDefault(entry => entry.Title == title)?.Text ?? "";

    /// <summary>The property that names the features; null if none does.</summary>
    public static string? NameKey(List<Feature> features)
    {
        string[] titles = [.. features.Titles()];
        IEnumerable<string> Like(Regex[] keys) =>
            keys.SelectMany(key => titles.Where(title => key.IsMatch(TableColumns.Squeeze(title))));
        IEnumerable<string> Values(string title) => features.Select(feature => feature.ValueOf(title));
        return Like(SureKeys).FirstOrDefault(title => Values(title).Any(name => name != ""))
            ?? Like(LikelyKeys).Concat(titles.Where(title => !Values(title).All(TableNumbers.IsNumber)))
                .FirstOrDefault(title => Values(title).Except([""]).Count() == features.Count);
    }

    /// <summary>The features with one of some names: a value, KEY=VALUE or a group, in which * is any text.</summary>
    public static List<Feature> Picked(List<Feature> features, IReadOnlyList<string> wanted)
    {
        static bool Matches(Feature feature, string pattern) => feature.Properties
            .SelectMany(entry => (string[])[entry.Text, $"{entry.Title}={entry.Text}"]).Concat(feature.Groups)
            .Any(name => FileSystemName.MatchesSimpleExpression(pattern, name));
        if (wanted.FirstOrDefault(pattern => !features.Exists(feature => Matches(feature, pattern))) is { } missing)
        {
            string? key = NameKey(features);
            string[] names = [.. features.Select(feature => feature.ValueOf(key))
                .Union(features.SelectMany(feature => feature.Groups)).Where(name => name != "")
                .OrderByDescending(name => name.Contains(missing, StringComparison.OrdinalIgnoreCase))];
            throw new BadInputException($"--feature: no polygon is called {Quote.Of(missing)}; " +
                (names.Length == 0 ? "none has a name" : $"there are {Quote.List(names.Select(Quote.Of))}"));
        }

        return features.FindAll(feature => wanted.Count == 0 || wanted.Any(pattern => Matches(feature, pattern)));
    }

    /// <summary>A room's name for each feature, all different, and warnings of what was guessed or made up.</summary>
    /// <param name="chosen">The property that the user gave for it, if any.</param>
    public static (string[] Names, List<string> Warnings) ForRooms(List<Feature> features, string? chosen)
    {
        string? key = chosen is null ? NameKey(features) : Require(chosen, [.. features.Titles()]);
        string[] given = [.. features.Select(feature => feature.ValueOf(key))];
        HashSet<string> taken = [];
        string Unique(string wanted, int index)
        {
            // Some of a name's length is left for the number that tells two of one name apart.
            string stem = string.Concat(Regex.Replace(wanted, @"[\s\p{Cc}]+", " ").TrimStart('$', '=', ' ')
                .Take(Limits.RoomNameLength - " 9999".Length)) is [_, ..] usable ? usable : $"room-{index + 1}";
            string name = stem;
            for (int copy = 2; (name != wanted && given.Contains(name)) || !taken.Add(name); copy++)
            {
                name = $"{stem} {copy}";
            }

            return name;
        }

        string[] names = [.. given.Select(Unique)];
        string[] made = [.. names.Index().Where(name => name.Item != given[name.Index])
            .Select(name => $"{features[name.Index].Place} is {Quote.Of(name.Item)}")];
        List<string> warnings = made.Length == 0 ? [] : [$"each room needs a name of its own, so {Quote.List(made)}"];
        if (chosen is null && key is not null && !SureKeys.Any(sure => sure.IsMatch(TableColumns.Squeeze(key))))
        {
            warnings.Add($"the rooms are named by {Quote.Of(key)}; --room-names picks another property");
        }

        return (names, warnings);
    }

    private static string Require(string chosen, string[] titles) =>
        Array.Find(titles, title => title.Equals(chosen, StringComparison.OrdinalIgnoreCase))
        ?? throw new BadInputException(
            $"--room-names: no polygon has the property {Quote.Of(chosen)}" +
            (titles.Length == 0 ? "" : $"; they have {Quote.List(titles.Select(Quote.Of))}"));
}
