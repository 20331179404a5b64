using System.Text.RegularExpressions;
using static Hqvp.Cli.Scenarios.ScenarioFile;

namespace Hqvp.Cli.Scenarios;

/// <summary>Reads a table of positions, one agent to a row.</summary>
internal sealed partial class TableScenario
{
    private const int IgnoredColumnsNamed = 12;

    private readonly TableLayout _layout;
    private readonly TableColumns _columns;
    private readonly List<TableRow> _rows = [];
    private readonly List<string> _warnings = [];
    private readonly TableNumbers _numbers;

    private TableScenario(TableLayout layout)
    {
        (_layout, _columns) = (layout, layout.Columns);
        _columns.RequireUnambiguous();
        CollectRows();
        _numbers = new(_rows.SelectMany(row => _columns.NumberFields.Select(key => _columns.Text(row.Fields, key))));
    }

    /// <summary>The agents of the table, with no workspace and no reference agent.</summary>
    public static Scenario Parse(string text)
    {
        BadInputException? likeliest = null;
        foreach (TableLayout layout in TableLayout.Find(text))
        {
            try
            {
                return new TableScenario(layout).Read();
            }
            catch (BadInputException error)
            {
                // Columns lined up with runs of tabs make sense only when read as separated by blanks.
                likeliest ??= error;
            }
        }

        throw likeliest ?? new BadInputException(Latitude().IsMatch(text)
            ? "latitude and longitude are not lengths: project them (to UTM, say) into columns named x and y"
            : "found no JSON, and no header that names an x and a y column (such as id,x,y) in the first " +
              $"{Limits.TitleRows} rows of up to {Limits.Columns} columns; the file starts with " +
              Quote.Of(text.TrimStart().Split('\n', 2)[0]));
    }

    [GeneratedRegex(@"(\b|_)lat(itude)?(\b|_)", RegexOptions.IgnoreCase)]
    private static partial Regex Latitude();

    [GeneratedRegex("^[0-9a-f]{2}(:[0-9a-f]{2}){5,7}$", RegexOptions.IgnoreCase)]
    private static partial Regex MacAddress();

    private void CollectRows()
    {
        foreach (TableRow row in _layout.Body())
        {
            if (!_layout.IsRemark(row))
            {
                _rows.Add(row);
            }
            else if (_layout.HasPosition(row))
            {
                _warnings.Add($"line {row.Line} is skipped as a comment or a total");
            }

            if (_rows.Count > Limits.Agents)
            {
                throw new BadInputException($"the table has more rows than the limit of {Limits.Agents} agents");
            }
        }

        if (_rows is not [.., var last])
        {
            throw new BadInputException($"there are no agents under the header on line {_layout.Header.Line}");
        }

        // An open quote takes in the rest of the file, and with it every later agent.
        string tail = _layout.Text.Split('\n', (int)last.Line)[^1];
        if (last.Fields[^1].Contains('\n') && tail.Count('"') % 2 == 1)
        {
            throw new BadInputException($"line {last.Line}: a quote is never closed");
        }

        if (!_layout.Text.EndsWith('\n') && last.Fields.Length < _columns.Count
            && _rows.SkipLast(1).All(row => row.Fields.Length > last.Fields.Length))
        {
            throw new BadInputException($"line {last.Line}: the last row stops short; is the file cut off?");
        }
    }

    private Scenario Read()
    {
        List<Agent> agents = [.. _rows.Select((row, index) => At($"line {row.Line}", () => ReadAgent(row, index)))];
        SwarmRules.RequireDistinctIds(agents, index => $"line {_rows[index].Line}");
        List<string> warnings = SwarmRules.Few(_warnings);
        if (!_columns.Has(Field.Id))
        {
            warnings.Add($"no column is named id, node, name or mac, so the agents are called n1 to n{agents.Count}");
        }

        if (_rows.Any(row => MacAddress().IsMatch(_columns.Text(row.Fields, Field.Id))))
        {
            warnings.Add("an id cannot hold a colon, so MAC addresses are written with - instead");
        }

        if (_columns.Ignored.Select(Quote.Of).ToList() is [_, ..] ignored)
        {
            string more = ignored.Count > IgnoredColumnsNamed ? " and more" : "";
            warnings.Add($"columns not used: {string.Join(", ", ignored.Take(IgnoredColumnsNamed))}{more}");
        }

        return new([], null, agents) { Warnings = warnings };
    }

    private Agent ReadAgent(TableRow row, int index)
    {
        string Text(Field field) => _columns.Text(row.Fields, field);
        string Name(Field field) => Quote.Of(_columns.Title(field));
        double? Optional(Field field) => Text(field) == "" ? null : _numbers.Parse(Text(field), Name(field));
        double Required(Field field) => Optional(field) ?? throw new BadInputException($"{Name(field)} is missing");
        bool Given(params Field[] fields) => fields.Any(field => Text(field) != "");

        _layout.RequireAligned(row);

        // A leading apostrophe is how a spreadsheet, and our own export, marks text.
        string id = _columns.Has(Field.Id) ? Text(Field.Id).TrimStart('\'') : $"n{index + 1}";
        id = MacAddress().IsMatch(id) ? id.Replace(':', '-') : id;
        AgentRules.RequireId(id);
        return At($"agent \"{id}\"", () =>
        {
            Agent agent = new Agent(id, Required(Field.X), Required(Field.Y), Mu: Optional(Field.Mu) ?? 0)
                .WithShare(Optional(Field.Share) ?? 1);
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
