using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Output;

/// <summary>One row to a cell, for spreadsheets. It reads back in as a table of positions.</summary>
internal static partial class CsvReport
{
    public static string Render(Partition partition)
    {
        Precision precision = new(partition.Scenario);
        Scenario site = partition.Scenario;
        List<(string Title, Func<CellResult, object?> Value)> columns =
        [
            ("id", cell => AsText(cell.Agent.Id)), ("x", cell => cell.Agent.X), ("y", cell => cell.Agent.Y),
            ("pxx", cell => cell.Agent.Xx), ("pxy", cell => cell.Agent.Xy), ("pyy", cell => cell.Agent.Yy),
            ("mu", cell => cell.Agent.Mu), ("share", cell => cell.Agent.Share),
            ("area", cell => Precision.Measure(cell.Area)),
            ("centroidX", cell => precision.Centroid(cell)?[0]), ("centroidY", cell => precision.Centroid(cell)?[1]),
            ("pieces", cell => cell.Pieces), ("neighbors", cell => AsText(string.Join(' ', cell.Neighbors))),
            ("commRadius", cell => Precision.Measure(cell.CommRadius)),
        ];
        if (site.Density is not null)
        {
            columns.Add(("mass", cell => Precision.Measure(cell.Mass)));
            columns.Add(("massCentroidX", cell => precision.MassCentroid(cell)?[0]));
            columns.Add(("massCentroidY", cell => precision.MassCentroid(cell)?[1]));
        }

        if (site.Plane is not null)
        {
            columns.Add(("lat", cell => precision.ToDegrees(cell.Agent.Position)?.Y));
            columns.Add(("lon", cell => precision.ToDegrees(cell.Agent.Position)?.X));
            columns.Add(("centroidLat", cell => precision.ToDegrees(cell.Centroid)?.Y));
            columns.Add(("centroidLon", cell => precision.ToDegrees(cell.Centroid)?.X));
        }

        if (partition.Cells.Any(cell => cell.Certified is not null))
        {
            columns.Add(("peersHeard", cell => cell.PeersHeard));
            columns.Add(("certified", cell => cell.Certified?.ToString().ToLowerInvariant()));
        }

        columns.AddRange(PlaceColumns(Overview.Of(partition)));
        using StringWriter text = new();
        using CsvWriter csv = CsvWriter.Create(text);
        var rows = partition.Cells.Select(cell => columns.Select(column => column.Value(cell)));
        foreach (IEnumerable<object?> row in rows.Prepend(columns.Select(column => column.Title)))
        {
            foreach (object? field in row)
            {
                csv.WriteField(Convert.ToString(field, CultureInfo.InvariantCulture));
            }

            csv.EndRecord();
        }

        csv.Flush();
        return text.ToString();
    }

    /// <summary>Spreadsheets make a number of 007, a date of MAR1 and a formula of -A1, quoted or not.</summary>
    public static string AsText(string value) => LooksLikeAValue().IsMatch(value) ? $"'{value}" : value;

    private static IEnumerable<(string, Func<CellResult, object?>)> PlaceColumns(Overview floor)
    {
        Agent[] agents = [.. floor.Part.Cells.Select(cell => cell.Agent)];
        yield return ("weight", cell => Precision.Weight(floor.WeightOf(cell)));
        if (floor.Rooms.Count > 0)
        {
            yield return ("room", cell => AsText(floor.RoomOf(cell)!.Name));
        }

        if (agents.Any(agent => agent.Range is { IsRound: false }))
        {
            yield return ("rangeAlong", cell => cell.Agent.Range?.Along);
            yield return ("rangeAcross", cell => cell.Agent.Range?.Across);
            yield return ("rangeDegrees", cell => cell.Agent.Range?.Degrees);
        }
        else if (agents.Any(agent => agent.HasRange))
        {
            yield return ("range", cell => cell.Agent.Range?.Along);
        }

        foreach (string name in agents.SelectMany(agent => agent.Readings.Keys).Distinct())
        {
            yield return ($"readings.{name}", cell => cell.Agent.Reading(name));
            if (agents.Any(agent => agent.Units.ContainsKey(name)))
            {
                yield return ($"readings.{name}{AgentRules.UnitSuffix}", cell => Unit(cell.Agent, name));
            }
        }
    }

    // A unit such as % or °C is safe as it is.
    private static string? Unit(Agent agent, string name) =>
        agent.Units.GetValueOrDefault(name) is var unit && unit is ['=' or '+' or '-' or '@', ..] ? $"'{unit}" : unit;

    [GeneratedRegex(
        @"^([^\p{L}$]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]?\d)",
        RegexOptions.IgnoreCase)]
    private static partial Regex LooksLikeAValue();
}
