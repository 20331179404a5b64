using System.Text.Json;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>Finds the agents in another program's document, under whatever key they stand.</summary>
internal static class RecordLists
{
    // How many records are looked at to tell what a list holds.
    private const int Sample = 50;

    /// <summary>What a list holds, from the least to the most likely to be the agents.</summary>
    private enum Content
    {
        Other, UnknownNumbers, BareNumbers, PositionsByKey, Positions,
    }

    /// <summary>The list, and the keys that lead to it with dots between them; null if there is none.</summary>
    public static (string Path, JsonElement List)? Find(JsonElement root, ReadOptions options)
    {
        List<(string Path, JsonElement List)> all = [.. Collections("", root)];
        if (options.List is { } wanted)
        {
            int at = all.FindIndex(found => found.Path.Equals(wanted, StringComparison.OrdinalIgnoreCase));
            return at >= 0
                ? all[at]
                : throw new BadInputException(
                    $"--list: there is no list under {Quote.Of(wanted)}; the lists are " +
                    Quote.List(all.Select(found => Quote.Of(found.Path))));
        }

        List<(string Path, JsonElement List)> likeliest = [.. all
            .Where(found => found.Path.ToLowerInvariant() is not ("workspace" or "obstacles" or "density.peaks"))
            .GroupBy(found => Classify(found.List, options)).Where(group => group.Key != Content.Other)
            .MaxBy(group => group.Key) ?? Enumerable.Empty<(string, JsonElement)>()];
        return likeliest switch
        {
            [] => null,
            [var only] => only,
            _ => throw new BadInputException(
                $"there are positions under {Quote.List(likeliest.Select(found => Quote.Of(found.Path)))}; choose " +
                $"one, as with --list {Quote.ForShell(likeliest[^1].Path)}"),
        };
    }

    private static IEnumerable<(string Path, JsonElement List)> Collections(string path, JsonElement value)
    {
        IEnumerable<JsonElement> records = value.Items().Concat(value.Members().Select(member => member.Value))
            .Where(record => record.ValueKind != JsonValueKind.Null);
        bool holdsRecords = records.Any() && records.All(record => record.IsObject() || record.IsList());
        return value.Members()
            .SelectMany(member => Collections(path == "" ? member.Name : $"{path}.{member.Name}", member.Value))
            .Concat(holdsRecords ? [(path, value)] : []);
    }

    private static Content Classify(JsonElement list, ReadOptions options)
    {
        if (RecordTable.IsByColumn(list))
        {
            return Content.Positions;
        }

        List<ColumnChoice> choices = ColumnChoice.Parse(options.Columns);
        bool IsPlaced(IEnumerable<Entry> entries) => entries.Select(entry => entry.Title).ToArray() is var titles
            && choices.TrueForAll(choice => choice.IndexIn(titles) >= 0)
            && new TableColumns(titles, options).HasPosition;

        JsonElement[] items = [.. list.Items().Take(Sample)];
        JsonProperty[] members = [.. list.Members().Take(Sample)];
        int placedMembers = members.Count(member => member.Value.IsObject() && IsPlaced(RecordTable.Keyed(member)));
        bool hasBareNumbers = items.Any(item => HasTwoNumbers(item.Items()))
            || (members.Length > 0 && members.All(member => HasTwoNumbers(member.Value.Items())));
        return items.Any(item => IsPlaced(RecordTable.Flatten(item))) ? Content.Positions
            : 2 * placedMembers > members.Length ? Content.PositionsByKey
            : hasBareNumbers ? Content.BareNumbers
            : items.Any(item => HasTwoNumbers(item.Members().Select(member => member.Value))) ? Content.UnknownNumbers
            : Content.Other;
    }

    private static bool HasTwoNumbers(IEnumerable<JsonElement> values) =>
        values.Count(value => TableNumbers.IsNumber(value.ToString())) >= 2;
}
