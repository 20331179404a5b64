using System.Text.RegularExpressions;
using static Hqvp.Cli.Scenarios.ScenarioFile;

namespace Hqvp.Cli.Scenarios.Tables;

/// <summary>Reads a table of positions, one agent to a row, and says what it guessed or left out.</summary>
internal sealed partial class TableScenario
{
    /// <summary>Stands between the floors of an agent that serves several.</summary>
    public const char ListSeparator = '|';

    private readonly Table _table;
    private readonly TableColumns _columns;
    private readonly TableNumbers _numbers;
    private readonly (int Column, string Name)[] _readings;
    private readonly (string Key, string Text)[] _titleUnits;
    private readonly bool? _westIsO;
    private readonly IdMaker _ids;
    private readonly List<string> _warnings;

    private TableScenario(Table table)
    {
        (_table, _columns, _warnings) = (table, table.Columns, [.. table.Warnings]);

        // Another program's column of this name may hold anything.
        if (!_columns.IsChosen(Field.Range) && !table.Rows.Select(row => Text(row, Field.Range))
            .All(text => TableNumbers.IsNumber(text) || TableNumbers.IsAbsent(text)))
        {
            _columns.Drop(Field.Range);
        }

        _columns.RequireUnambiguous();
        _readings = [.. _columns.Readings];
        _titleUnits = [..
            from reading in _readings
            let key = reading.Name + AgentRules.UnitSuffix
            let unit = _columns.BracketedUnit(reading.Column)
            where unit is not null && !reading.Name.Contains('.') && !_readings.Any(other => other.Name == key)
            select (key, unit)];
        _numbers = new(table.Rows.SelectMany(row => _columns.NumberFields.Select(field => Text(row, field))
            .Concat(_readings.Select(reading => row.Fields.ElementAtOrDefault(reading.Column) ?? ""))));
        _westIsO = Angles.IsWestO(_columns.Title(Field.Lon), table.Rows.Select(row => Text(row, Field.Lon)));
        _ids = new(table.Rows.Select(Name), table.NamesMayRepeat || _columns.IdIsLastResort);
    }

    public static Draft Read(Table table, ReadOptions options) => new TableScenario(table).Read(options);

    /// <summary>Whether two names mean one storey, as Top and top do, or 2 and 2.0.</summary>
    public static bool IsFloor(string floor, string wanted) => floor.Equals(wanted, StringComparison.OrdinalIgnoreCase)
        || (double.TryParse(floor, out double one) && double.TryParse(wanted, out double other) && one == other);

    [GeneratedRegex("(id|name|no|nr|number|key|tag|code|index|address)$|^$|^unnamed")]
    private static partial Regex IdLikeName();

    private string Text(TableRow row, Field field) => _columns.Text(row.Fields, field);

    // A leading apostrophe is how a spreadsheet, and our own export, marks text.
    private string Name(TableRow row) => Text(row, Field.Id).TrimStart('\'');

    private Draft Read(ReadOptions options)
    {
        // Rows keep their numbers when others are left out, since boards may carry the ids made from them.
        string? floor = options.PlanHasFloors && !_columns.Has(Field.Floor) ? null : options.Floor;
        List<(int Index, TableRow Row)> rows = Placed(OnFloor([.. _table.Rows.Index()], floor));
        List<Agent> agents = [.. rows.Select(entry => At(entry.Row.Place, () => ReadAgent(entry.Row, entry.Index)))];
        SwarmRules.RequireDistinctIds(agents, index => rows[index].Row.Place);
        if (!_columns.Has(Field.Id))
        {
            _warnings.Add(
                $"no column is named id, node, name or mac, so the agents are called {agents[0].Id} to " +
                agents[^1].Id + SuggestIds());
        }

        _warnings.AddRange(_ids.Warnings);
        string[] unused = [..
            from column in _columns.Unused
            let title = _columns.Titles[column]
            where title != "" || _table.Rows.Any(row => row.Fields.ElementAtOrDefault(column) is [_, ..])
            select title == "" ? $"number {column + 1}" : Quote.Of(title)];
        if (unused.Length > 0)
        {
            string hint = _columns.HasSpareDegrees ? "; --degrees takes the latitude and longitude for x and y" : "";
            hint += _columns.SpareRange is { } range
                ? $"; --columns range={OptionFor(range)} ends each cell at its range"
                : "";
            _warnings.Add($"columns not used: {Quote.List(unused)}{hint}");
        }

        return new(agents)
        {
            InDegrees = _columns.InDegrees,
            RoomsAreGuessed = !_columns.IsChosen(Field.Room),
            Warnings = _warnings,
        };
    }

    private List<(int Index, TableRow Row)> OnFloor(List<(int Index, TableRow Row)> rows, string? wanted)
    {
        string[] FloorsOf(TableRow row) => Text(row, Field.Floor)
            .Split(ListSeparator, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string[] floors = [.. rows.SelectMany(entry => FloorsOf(entry.Row)).Distinct()];
        if (wanted is null)
        {
            _warnings.AddRange(floors.Length < 2 ? [] : [
                $"the floors {Quote.List(floors.Select(Quote.Of))} are merged into one plane; pick one, as with " +
                $"--floor {Quote.ForShell(floors[0])}"]);
            return rows;
        }

        if (!_columns.Has(Field.Floor))
        {
            throw new BadInputException(
                "--floor: no column is named floor, storey or level; name one, as with --columns floor=z");
        }

        List<(int Index, TableRow Row)> kept =
            rows.FindAll(entry => FloorsOf(entry.Row).Any(floor => IsFloor(floor, wanted)));
        int floorless = rows.Count(entry => FloorsOf(entry.Row).Length == 0);
        _warnings.AddRange(floorless == 0 ? [] : [$"--floor leaves out the rows that name no floor: {floorless}"]);
        return kept.Count > 0 ? kept : throw new BadInputException(
            $"--floor: no agent is on {Quote.Of(wanted)}; the floors are {Quote.List(floors.Select(Quote.Of))}");
    }

    private List<(int Index, TableRow Row)> Placed(List<(int Index, TableRow Row)> rows)
    {
        ILookup<bool, (int Index, TableRow Row)> byIsPlaced =
            rows.ToLookup(entry => !_columns.Position.All(axis => TableNumbers.IsAbsent(Text(entry.Row, axis))));
        if (byIsPlaced.Contains(false))
        {
            _warnings.Add("skipped for having no position: " + Quote.List(byIsPlaced[false].Select(entry =>
                Name(entry.Row) is [_, ..] name ? $"{Quote.Of(name)} ({entry.Row.Place})" : entry.Row.Place)));
        }

        return byIsPlaced.Contains(true) ? [.. byIsPlaced[true]] : throw new BadInputException("no row has a position");
    }

    private string SuggestIds()
    {
        IEnumerable<string> options =
            from column in _columns.Unused
            let title = _columns.Titles[column]
            let values = _table.Rows.Select(row => row.Fields.ElementAtOrDefault(column) ?? "").ToList()
            where !values.Contains("") && values.Distinct().Count() == values.Count
                && (!values.TrueForAll(TableNumbers.IsNumber)
                    || (IdLikeName().IsMatch(TableColumns.Name(title)) && values.TrueForAll(Geometry.Ids.IsValid)))
            select OptionFor(column);
        return options.FirstOrDefault() is { } option ? $"; to use the file's own, give --columns id={option}" : "";
    }

    /// <summary>How --columns can name a column with no need of quotes.</summary>
    private string OptionFor(int column) =>
        _columns.Titles[column] is var title && Geometry.Ids.IsValid(title) && !title.All(char.IsAsciiDigit)
            ? title
            : $"{column + 1}";

    private Agent ReadAgent(TableRow row, int index)
    {
        string Title(Field field) => Quote.Of(_columns.Title(field));
        double? Optional(Field field) => Text(row, field) switch
        {
            "" => null,
            var text when field is Field.Lat or Field.Lon =>
                Angles.Parse(text, Title(field), field == Field.Lat, _westIsO),
            var text => _numbers.Parse(text, Title(field)),
        };
        double Required(Field field) => Optional(field) ?? throw new BadInputException($"{Title(field)} is missing");
        bool Given(params Field[] fields) => fields.Any(field => Text(row, field) != "");

        string id = _columns.Has(Field.Id) ? _ids.Make(Name(row), $"n{index + 1}") : $"n{index + 1}";
        return At($"agent \"{id}\"", () =>
        {
            Field[] axes = _columns.Position;
            Agent agent = new Agent(id, Required(axes[0]), Required(axes[1]), Mu: Optional(Field.Mu) ?? 0)
                .WithShare(Optional(Field.Share) ?? 1)
                .WithReadings(
                    _readings
                        .Select(reading => (reading.Name, Text: row.Fields.ElementAtOrDefault(reading.Column) ?? ""))
                        .Where(reading => !TableNumbers.IsAbsent(reading.Text)).Concat(_titleUnits),
                    _numbers.Parse);
            agent = Text(row, Field.Room).TrimStart('\'') is [_, ..] room ? agent with { Room = room } : agent;

            // The tool's own export has the matrix beside the range that it comes from.
            if (Given(Field.RangeAlong, Field.RangeAcross) || !TableNumbers.IsAbsent(Text(row, Field.Range)))
            {
                return Given(Field.Along, Field.Across, Field.CovXx, Field.CovYy)
                    ? throw new BadInputException("a range sets the metric, so leave out axes and a covariance")
                    : agent.WithRange(Given(Field.RangeAlong, Field.RangeAcross)
                        ? new(
                            Required(Field.RangeAlong), Required(Field.RangeAcross), Optional(Field.RangeDegrees) ?? 0)
                        : SensingRange.Round(Required(Field.Range)));
            }

            double toDegrees = _columns.AnglesInRadians ? 180 / Math.PI : 1;
            return (Given(Field.Pxx, Field.Pxy, Field.Pyy), Given(Field.Along, Field.Across),
                Given(Field.CovXx, Field.CovXy, Field.CovYy)) switch
            {
                (false, false, false) => agent,
                (true, false, false) =>
                    agent.WithMatrix(Required(Field.Pxx), Optional(Field.Pxy) ?? 0, Required(Field.Pyy)),
                (false, true, false) => agent.WithAxes(
                    Required(Field.Along), Required(Field.Across), toDegrees * (Optional(Field.Degrees) ?? 0)),
                (false, false, true) when !Given(Field.Mu) =>
                    agent.WithCovariance(Required(Field.CovXx), Optional(Field.CovXy) ?? 0, Required(Field.CovYy)),
                (false, false, true) => throw new BadInputException("a covariance sets the gain too, so leave out mu"),
                _ => throw new BadInputException("give only one of a matrix, axes and a covariance"),
            };
        });
    }
}
