using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Tests.Scenarios;

/// <summary>The keys for rooms, ranges and the backdrop. Single quotes stand for double ones.</summary>
public sealed class RoomFileTests
{
    private const string Lab = "{'name':'lab','corners':[[0,0],[6,0],[6,4],[0,4]]}";
    private const string Store = "{'name':'Küche 2','corners':[[6,0],[9,0],[9,4],[6,4]]}";
    private const string Both = $"'rooms':[{Lab},{Store}]";
    private const string Box = "'workspace':[[0,0],[10,0],[10,4],[0,4]]";

    [Theory]
    [InlineData("'x':7,'y':1", "Küche 2")]
    [InlineData("'x':6,'y':1", "lab")]
    [InlineData("'x':6,'y':1,'room':'Küche 2'", "Küche 2")]
    [InlineData("'x':6,'y':1,'room':'Kuche-2'", "Küche 2")]
    [InlineData("'x':7,'y':1,'room':'LAB'", "lab")]
    [InlineData("'x':8,'y':5", "Küche 2")]
    [InlineData("'x':6.1,'y':3.5", "Küche 2")]
    public void An_agent_is_in_the_room_that_it_names_stands_in_or_is_nearest_to(string keys, string room)
    {
        Scenario scenario = Parse($"{Both},'obstacles':[[[6,3],[8,3],[8,4],[6,4]]]", keys);
        Assert.Equal(room, scenario.RoomOf(scenario.Agents[0]).Name);
    }

    [Fact]
    public void A_workspace_cuts_the_rooms_and_the_first_of_two_has_their_overlap()
    {
        Scenario scenario = Parse(
            $"{Box},'rooms':[{Lab},{{'name':'b','corners':[[5,-2],[9,-2],[9,4],[5,4]]}}," +
            "{'name':'shed','corners':[[20,0],[21,0],[21,1]]}]");

        Assert.Equal([("lab", 24), ("b", 12), ("$rest", 4.0)], scenario.Rooms.Select(room => (room.Name, room.Area)));
        Assert.Contains(scenario.Warnings, warning => warning.Contains("overlap by an area of 4"));
        Assert.Contains(scenario.Warnings, warning => warning.Contains("\"shed\" is left out"));
    }

    [Fact]
    public void A_room_keeps_the_frame_of_its_floor()
    {
        Scenario scenario = Parse($"'rooms':[{Lab},{{'name':'far','corners':[[900,0],[902,0],[902,2]]}}]");
        Assert.All(scenario.ByRoom(), room => Assert.Equal(scenario.Frame, room.Scenario.Frame));
    }

    [Theory]
    [InlineData("")]
    [InlineData($"{Box},")]
    public void A_saved_scenario_reads_back_whole(string workspace)
    {
        Scenario scenario = Parse(
            $"{workspace}{Both},'obstacles':[[[1,1],[2,1],[2,2]]]," +
            "'backdrop':{'image':'data:image/png;base64,AA+/','min':[0,0],'max':[9,4]}",
            "'x':6,'y':1,'room':'Küche 2','range':{'along':8,'across':3,'degrees':30}");
        string text = ScenarioWriter.Render(scenario);
        Scenario saved = ScenarioFile.Parse(text);

        Assert.Equal(scenario.Rooms.Select(room => room.Rings), saved.Rooms.Select(room => room.Rings));
        Assert.Equal((scenario.Agents[0], scenario.Backdrop), (saved.Agents[0], saved.Backdrop));
        Assert.Equal(new SensingRange(8, 3, 30), saved.Agents[0].Range);
        Assert.Equal(workspace != "", text.Contains("workspace"));
    }

    [Theory]
    [InlineData(Both, "'x':1,'y':1,'room':'loft'", "the rooms are \"lab\"")]
    [InlineData($"'rooms':[{Lab},{Lab}]", "'x':1,'y':1", "two rooms are named")]
    [InlineData("'rooms':[{'name':'$rest','corners':[[0,0],[6,0],[6,4]]}]", "'x':1,'y':1", "is unusable")]
    [InlineData("'rooms':[{'name':'a','corners':[[0,0],[6,0]]}]", "'x':1,'y':1", "room \"a\"")]
    [InlineData("'rooms':[{'name':'a'}]", "'x':1,'y':1", "\"corners\" is missing")]
    [InlineData(Box, "'x':1,'y':1,'range':0", "range must be positive")]
    [InlineData(Box, "'x':1,'y':1,'range':2,'p':[1,0,1]", "leave out \"p\"")]
    [InlineData(Box, "'x':1,'y':1,'range':2,'mu':-1", "no gain is negative")]
    [InlineData(Box, "'x':1,'y':1,'range':2},{'id':'b','x':2,'y':2", "\"b\" has none")]
    [InlineData($"{Box},'reference':{{}}", "'x':1,'y':1,'range':2", "leave out \"reference\"")]
    [InlineData($"{Box},'backdrop':{{'image':'plan.png','min':[0,0],'max':[1,1]}}", "'x':1,'y':1", "base64")]
    public void A_mistake_is_refused_with_its_cause(string site, string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Parse(site, keys)).Message);

    [Theory]
    [InlineData("'room':'loft'", "none is drawn")]
    [InlineData("'robot':'turtlebot'", "robot")]
    [InlineData("'sensor':'sht4x'", "sensor")]
    [InlineData("'sensors':3", "sensors")]
    public void Another_programs_use_of_a_key_gets_only_a_warning(string key, string warning) =>
        Assert.Contains(warning, Assert.Single(Parse(Box, $"'x':1,'y':1,{key}").Warnings));

    [Fact]
    public void An_unknown_key_costs_an_agent_none_of_its_equipment()
    {
        Scenario scenario = Parse(Box, "'x':1,'y':1,'z':2,'every':60,'sensors':[{'type':'adc','pin':34,'name':'v'}]");
        Assert.Equal((60, 34), (scenario.Agents[0].Every, scenario.Agents[0].Sensors.Single().Pin));
        Assert.DoesNotContain("sensors", Assert.Single(scenario.Warnings));
    }

    [Fact]
    public void Simplified_rooms_fit_a_board_and_are_saved_so()
    {
        Point[] Disc(double x) => [.. Enumerable.Range(0, 60)
            .Select(i => new Point(x + 3 * double.CosPi(i / 30.0), 3 * double.SinPi(i / 30.0)))];
        Scenario round = new Scenario([], null, [new("a", 0, 0)])
            .WithRooms(Walls.None, [new("west", new([Disc(0)], [])), new("east", new([Disc(4)], []))]);
        Scenario saved = ScenarioFile.Parse(ScenarioWriter.Render(round.WithSimplifiedRooms(40)));

        Assert.All(saved.Rooms, room => Assert.InRange(room.Rings.Sum(ring => ring.Count), 20, 40));
        Assert.Equal(round.Area, saved.Area, 0.02 * round.Area);
    }

    private static Scenario Parse(string site, string keys = "'x':1,'y':3") =>
        ScenarioFile.Parse($"{{{site},'agents':[{{'id':'a',{keys}}}]}}".Replace('\'', '"'));
}
