using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Output;

/// <summary>One row to a cell, for spreadsheets. It reads back in as a table of positions.</summary>
internal static partial class CsvReport
{
    public static string Render(Partition partition)
    {
        Precision precision = new(partition.Scenario);
        bool live = partition.Cells.Any(cell => cell.Certified is not null);
        using StringWriter text = new();
        using CsvWriter csv = CsvWriter.Create(text);
        Row(["id", "x", "y", "pxx", "pxy", "pyy", "mu", "share", "area", "centroidX", "centroidY", "pieces",
            "neighbors", "commRadius"], ["peersHeard", "certified"]);
        foreach (CellResult cell in partition.Cells)
        {
            var (id, x, y, xx, xy, yy, mu, share) = cell.Agent;
            double[]? centroid = precision.Centroid(cell);
            Row([AsText(id), x, y, xx, xy, yy, mu, share, Precision.Measure(cell.Area), centroid?[0], centroid?[1],
                cell.Pieces, AsText(string.Join(' ', cell.Neighbors)), Precision.Measure(cell.CommRadius)],
                [cell.PeersHeard, cell.Certified == true ? "true" : "false"]);
        }

        csv.Flush();
        return text.ToString();

        void Row(object?[] always, object?[] ifLive)
        {
            foreach (object? field in live ? [.. always, .. ifLive] : always)
            {
                csv.WriteField(Convert.ToString(field, CultureInfo.InvariantCulture));
            }

            csv.EndRecord();
        }
    }

    // Spreadsheets make a number of 007 and 1e5, a date of MAR1 and a formula of -A1, quoted or not.
    private static string AsText(string value) => LooksLikeAValue().IsMatch(value) ? $"'{value}" : value;

    [GeneratedRegex(
        @"^([^a-z$]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]?\d)",
        RegexOptions.IgnoreCase)]
    private static partial Regex LooksLikeAValue();
}
