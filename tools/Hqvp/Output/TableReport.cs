using System.Globalization;
using System.Text;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Spectre.Console;

namespace Hqvp.Cli.Output;

/// <summary>The table for people. A narrow terminal loses whole columns; no id or number is ever broken.</summary>
internal static class TableReport
{
    private const int Gap = 2;
    private const int LeastNeighborsWidth = 20;
    private const int Unlimited = 1_000_000;
    private const double MetresPerDegree = 111_000;

    /// <param name="Rank">Columns of higher rank are the first to go; rank 0 always stays.</param>
    private sealed record Column(string Title, int Rank, string[] Texts, bool IsNumber = true)
    {
        public int Width { get; } =
            Texts.Append(Title).Max(text => Ascii.IsValid(text) ? text.Length : text.GetCellWidth());
    }

    /// <summary>For standard output: as wide as the terminal, or one line to a cell when piped.</summary>
    public static string Render(Partition partition) => Console.IsOutputRedirected
        ? Render(partition, Unlimited, styled: false)
        : Render(partition, AnsiConsole.Profile.Width, AnsiConsole.Profile.Capabilities.Ansi);

    public static string Render(Partition partition, int width, bool styled)
    {
        Overview floor = Overview.Of(partition);
        List<Column> columns = Columns(floor);
        string[] neighbors = [.. partition.Cells.Select(cell => string.Join(' ', cell.Neighbors.Select(NameOf)))];
        int needed = partition.Cells.SelectMany(cell => cell.Neighbors).Select(id => id.Length)
            .Append(LeastNeighborsWidth).Max();
        int Used() => columns.Sum(column => column.Width + Gap) + needed;
        List<string> hidden = [];
        while (Used() > width && columns.Max(column => column.Rank) is > 0 and int rank)
        {
            hidden.InsertRange(0, columns.Where(column => column.Rank == rank).Select(column => column.Title));
            columns.RemoveAll(column => column.Rank == rank);
        }

        width = Math.Max(width, Used());
        columns.Add(new("neighbours", 0, neighbors, IsNumber: false));
        string note = hidden.Count == 0 ? "" : $"Too narrow for {string.Join(", ", hidden)}; --json has everything.\n";
        string rooms = floor.Rooms.Count == 0 ? "" : $"{Draw(RoomColumns(floor), Unlimited, styled)}\n\n";
        return $"{Draw(columns, width, styled)}\n\n{rooms}{Summary(floor)}\n{Readings(floor)}{note}"
            .ReplaceLineEndings();

        // Whoever gave ranges has named no reference agent, though one cuts the cells.
        string NameOf(string id) => id == Geometry.Ids.Reference && partition.Scenario.HasRanges ? "(uncovered)" : id;
    }

    private static List<Column> Columns(Overview floor)
    {
        Partition partition = floor.Part;
        IReadOnlyList<CellResult> cells = partition.Cells;
        string[] Texts(Func<CellResult, string> text) => [.. cells.Select(text)];
        string[] Numbers(double scale, Func<CellResult, double?> value) => Texts(cell => Fixed(value(cell), scale));

        double meanArea = partition.Scenario.Area / Math.Max(1, cells.Count);
        double spacing = Math.Sqrt(meanArea);
        IEnumerable<Column> Place(string prefix, int rank, Func<CellResult, Point?> point)
        {
            Point? Degrees(CellResult cell) => point(cell) is { } at ? partition.Scenario.Plane?.ToDegrees(at) : null;
            return partition.Scenario.Plane is null
                ? [new($"{prefix}x", rank, Numbers(spacing, cell => point(cell)?.X)),
                    new($"{prefix}y", rank, Numbers(spacing, cell => point(cell)?.Y))]
                : [new($"{prefix}lat", rank, Numbers(spacing / MetresPerDegree, cell => Degrees(cell)?.Y)),
                    new($"{prefix}lon", rank, Numbers(spacing / MetresPerDegree, cell => Degrees(cell)?.X))];
        }

        List<Column> columns = [new("id", 0, Texts(cell => cell.Agent.Id), IsNumber: false)];
        if (floor.Rooms.Count > 0)
        {
            columns.Add(new("room", 1, Texts(cell => floor.RoomOf(cell)!.Name), IsNumber: false));
        }

        columns.AddRange(Place("", 3, cell => cell.Agent.Position));
        if (cells.Any(cell => cell.Agent.HasRange))
        {
            columns.Add(new("range", 4, Texts(cell => Describe(cell.Agent.Range))));
        }

        if (cells.Any(cell => cell.Agent.Mu != 0))
        {
            columns.Add(new("mu", 4, Numbers(cells.Max(cell => Math.Abs(cell.Agent.Mu)), cell => cell.Agent.Mu)));
        }

        columns.Add(new("area", 0, Numbers(meanArea, cell => cell.Area)));
        if (partition.Scenario.Density is not null)
        {
            double meanMass = cells.Select(cell => cell.Mass).DefaultIfEmpty().Average();
            columns.Add(new("mass", 0, Numbers(Math.Max(meanMass, Limits.Smallest), cell => cell.Mass)));
        }

        columns.Add(new("weight", 2, Numbers(1.0 / Math.Max(1, cells.Count), cell => floor.WeightOf(cell))));
        foreach (string name in cells.SelectMany(cell => cell.Agent.Readings.Keys).Distinct())
        {
            columns.Add(new(name, 4, Texts(cell => cell.Agent.Reading(name) is { } value ? $"{value:G6}" : "-")));
        }

        columns.AddRange(Place("centroid ", 7, cell => cell.Centroid));
        columns.Add(new("pieces", 6, Texts(cell => $"{cell.Pieces}")));
        if (partition.Scenario.Reference is not null)
        {
            columns.Add(new("eta", 5, Numbers(partition.Scenario.Size, cell => cell.CommRadius)));
        }

        if (cells.Any(cell => cell.Certified is not null))
        {
            columns.Add(new("heard", 1, Texts(cell => $"{cell.PeersHeard}")));
            string[] answers = Texts(cell => cell.Certified switch { true => "yes", false => "NO", null => "-" });
            columns.Add(new("certified", 0, answers, IsNumber: false));
        }

        return columns;
    }

    private static List<Column> RoomColumns(Overview floor)
    {
        string[] Texts(Func<Overview, string> text) => [.. floor.Rooms.Select(text)];
        double scale = floor.Area / floor.Rooms.Count;
        return
        [
            new("room", 0, Texts(room => room.Room!.Name), IsNumber: false),
            new("agents", 0, Texts(room => $"{room.Part.Cells.Count}")),
            new("area", 0, Texts(room => Fixed(room.Area, scale))),
            new("uncovered", 0, Texts(room => Fixed(room.Uncovered, scale))),
            .. floor.Readings.Select(mean => new Column($"mean {mean.Name}", 0, Texts(room => Mean(room, mean)))),
        ];

        static string Mean(Overview room, ReadingMean ofFloor) =>
            room.Readings.FirstOrDefault(own => own.Name == ofFloor.Name) is not { } own ? "-"
            : own.Unit is null || own.Unit == ofFloor.Unit ? Value(own.Mean)
            : $"{Value(own.Mean)} {own.Unit}";
    }

    private static string Describe(SensingRange? range) => range switch
    {
        null => "-",
        { IsRound: true } round => $"{round.Along:G6}",
        { } oval => $"{oval.Along:G6}x{oval.Across:G6}",
    };

    private static string Draw(List<Column> columns, int width, bool styled)
    {
        Grid grid = new();
        foreach (Column column in columns)
        {
            bool last = ReferenceEquals(column, columns[^1]);
            grid.AddColumn(new GridColumn
            {
                Alignment = column.IsNumber ? Justify.Right : Justify.Left,
                Width = last ? Math.Min(column.Width, width) : column.Width,
                Padding = new(0, 0, last ? 0 : Gap, 0),
            });
            width -= column.Width + Gap;
        }

        grid.AddRow([.. columns.Select(column => new Text(column.Title, new Style(decoration: Decoration.Bold)))]);
        for (int row = 0; row < columns[0].Texts.Length; row++)
        {
            grid.AddRow([.. columns.Select(column => new Text(column.Texts[row]))]);
        }

        using StringWriter text = new();
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = styled ? AnsiSupport.Yes : AnsiSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        console.Profile.Width = Unlimited;
        console.Write(grid);
        return string.Join('\n', text.ToString().TrimEnd().Split('\n').Select(line => line.TrimEnd()));
    }

    private static string Summary(Overview floor)
    {
        Partition partition = floor.Part;
        double area = partition.Scenario.Area;
        int count = partition.Cells.Count;
        int empty = partition.Cells.Count(cell => cell.Area == 0);
        string summary = $"{count} {(count == 1 ? "cell" : "cells")}{(empty > 0 ? $" ({empty} empty)" : "")}, " +
            $"area {Fixed(partition.Cells.Sum(cell => cell.Area), area / 10)} of {Fixed(area, area / 10)}" +
            (partition.Scenario.Plane is null ? "." : " square metres.");
        string? title = partition.Scenario.Reference is not null ? "Coverage hole"
            : floor.Uncovered > 0 || partition.Scenario.HasRanges ? "Uncovered"
            : null;
        string ofMass = partition.Scenario.Density is null ? "" : $", and {1 - floor.Covered:0.0%} of the mass";
        return title is null
            ? summary
            : $"{summary} {title} {Fixed(floor.Uncovered, area / 10)} ({floor.Uncovered / area:0.0%}{ofMass}).";
    }

    private static string Readings(Overview floor) => string.Concat(
        from reading in floor.Readings
        let covered = floor.CoveredBy(reading)
        select $"{reading.Name}: mean {Value(reading.Mean)}{(reading.Unit is null ? "" : $" {reading.Unit}")}, " +
            $"from {Value(reading.Min)} to {Value(reading.Max)}" +
            (covered < 0.9995 ? $", over {covered:0.0%} of the floor.\n" : ".\n"));

    // Four digits, but never an exponent for a pressure in pascals.
    private static string Value(double value) =>
        !double.IsFinite(value) ? "-" : Math.Abs(value) is >= 1e3 and < 1e9 ? $"{value:F0}" : $"{value:G4}";

    /// <summary>With the decimals that show four digits of the scale, so that a column lines up.</summary>
    private static string Fixed(double? value, double scale)
    {
        int decimals = Math.Max(0, 3 - (int)Math.Floor(Math.Log10(scale)));
        return value is { } known
            ? Decimals.Round(known, 2 * Math.Pow(10, -decimals)).ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : "-";
    }
}
