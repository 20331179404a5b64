using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Tests.Scenarios;

/// <summary>Rooms, ranges, readings and angles in a table.</summary>
public sealed class ColumnTests : IDisposable
{
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("id,x,y,Range (m)\na,2,5,2\nb,7,5,\n", "--range 1", 2, 1)]
    [InlineData("id,x,y,reach\na,2,5,2\nb,7,5,1.5\n", "--columns range=reach", 2, 1.5)]
    [InlineData("id,x,y,range\na,2,5,long\nb,7,5,short\n", "--range 1", 1, 1)]
    [InlineData("id,x,y,range\na,2,5,9\nb,7,5,9\n", "--range 1 --columns range=none", 1, 1)]
    [InlineData("id,x,y,Township,Range\na,2,5,4,9\nb,7,5,4,9\n", "--range 1", 1, 1)]
    [InlineData("id,x,y,range_km\na,2,5,9\nb,7,5,9\n", "--range 1", 1, 1)]
    [InlineData("id,x,y,pxx,pyy,rangeAlong,rangeAcross\na,2,5,9,9,2,2\nb,7,5,9,9,1,1\n", "--planar", 2, 1)]
    public void A_range_ends_the_cell(string table, string options, double a, double b)
    {
        _files.Write("table", table);
        Files.AssertAreas(_files.Read($"table --workspace 0,0,10,10 {options}"), Math.PI * a * a, Math.PI * b * b);
    }

    [Theory]
    [InlineData("id,x,y,range\na,2,5,2\nb,7,5,1\n", "--columns range=range ")]
    [InlineData("id,x,y,Range (m)\na,2,5,2\nb,7,5,\n", "--columns range=4 ")]
    [InlineData("id,x,y,range,along,across\na,2,5,2,1,1\nb,7,5,1,1,1\n", "--columns range=range ")]
    public void A_table_keeps_the_cells_that_it_had_before_there_were_ranges(string table, string hint)
    {
        _files.Write("table", table);
        Scenario scenario = _files.Read("table --workspace 0,0,10,10");
        Files.AssertAreas(scenario, 45, 55);
        Files.AssertWarns(scenario, hint);
    }

    [Theory]
    [InlineData("id,x,y,where\na,2,6,Back\nb,7,5,\n", " --columns room=where", "")]
    [InlineData("id,x,y,Room\na,2,6,back\nb,7,5,Attic\n", "", "no room is called \"Attic\"")]
    [InlineData("name,x,y\nBack,2,6\nFront,7,5\n", " --columns room=name", "")]
    public void A_column_settles_the_room_of_an_agent_on_a_wall(string table, string options, string warning)
    {
        _files.Write("table", table);
        Scenario scenario = _files.Read($"table --rooms rooms.yaml --floor ground{options}");
        Files.AssertAreas(scenario, 16, 60);
        Files.AssertWarns(scenario, warning);
    }

    [Fact]
    public void Readings_are_named_by_the_option_and_take_their_units_from_the_titles()
    {
        _files.Write("table", "id;x;y;Rain (mm);t\na;2;5;1,250;20,5\nb;7;5;n/a;21\n");
        Scenario scenario = _files.Read("table --columns readings.rain=Rain,readings.Temp=5");
        Assert.Equal([new("rain", 1.25), new("Temp", 20.5)], scenario.Agents[0].Readings);
        Assert.Equal([new("rain", "mm")], scenario.Agents[0].Units);
        Assert.Equal(["Temp"], scenario.Agents[1].Readings.Keys);
    }

    [Fact]
    public void Names_that_serve_as_ids_for_want_of_any_may_repeat() => Assert.Equal(
        ["Toro", "Toro-2"], ScenarioFile.Parse("nombre,x,y\nToro,1,1\nToro,2,2\n").Agents.Select(agent => agent.Id));

    [Fact]
    public void A_floor_of_ESPresense_may_have_nodes_and_no_rooms()
    {
        _files.Write("config.yaml", "floors:\n- {id: low, rooms: [{name: hall, points: [[0, 0], [1, 0], [1, 1]]}]}\n" +
            "- {name: Top Floor}\nnodes:\n- {name: a, point: [1, 1, 4], floors: [top_floor]}\n" +
            "- {name: b, point: [9, 9, 4]}\n- {name: c, point: [5, 5, 4], floors: [roof]}\n");
        Scenario scenario = _files.Read("config.yaml --floor top_floor");
        Assert.Equal(["a", "b"], scenario.Agents.Select(agent => agent.Id));
        Files.AssertWarns(scenario, "floors that this file lacks: \"roof\"");
    }

    [Theory]
    [InlineData("longitud", "3°30'O", "4°O", -3.5)]
    [InlineData("Länge", "3°30'O", "4°O", 3.5)]
    [InlineData("lon", "3.5 O", "4 W", 3.5)]
    [InlineData("lon", "3.5 O", "4 E", -3.5)]
    public void The_language_tells_whether_O_is_west(string title, string first, string second, double longitude)
    {
        Scenario scenario = ScenarioFile.Parse($"lat;{title}\n40;{first}\n41;{second}\n");
        Assert.Equal(longitude, scenario.Plane.ToDegrees(scenario.Agents[0].Position).X, 1e-9);
    }

    [Theory]
    [InlineData("3.5 O", "could be east or west")]
    [InlineData("11030E", "could be DDDMM or DMMSS")]
    [InlineData("036130W", "60 or more minutes")]
    public void An_unclear_angle_is_refused(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<BadInputException>(() => Angles.Parse(text, "lon", isLatitude: false, null)).Message);

    [Fact]
    public void Every_spelling_of_an_angle_has_its_value()
    {
        Random random = new(1);
        for (int round = 0; round < 300; round++)
        {
            (int d, int m, int s, char side) = (random.Next(180), random.Next(60), random.Next(60), "EW"[round % 2]);
            double minutes = m + s / 60.0, expected = (d + minutes / 60) * (side == 'W' ? -1 : 1);
            Assert.All(
                (string[])
                [
                    $"{d:000}{m:00}{s:00}{side}", $"{d:00}{m:00}{s:00}.0 {side}", $"{d:000}{minutes:00.000000}{side}",
                    $"{d} {m} {s} {side}", $"{d}:{m:00}:{s:00}{side}", $"{side} {d}º {m}´ {s}´´",
                    $"{d}°{minutes:0.000000}{side}".Replace('.', ','), $"{(side == 'W' ? "-" : "")}{d}° {m}' {s}\"",
                ],
                text => Assert.Equal(expected, Angles.Parse(text, "lon", isLatitude: false, null), 1e-7));
        }
    }
}
